/* Plots of those points of a study that have medians. */
#ifndef CLI_REPORT_STUDY_PLOTS_H
#define CLI_REPORT_STUDY_PLOTS_H

#include "cli/report/page.h"

/* Curves along a key whose values are numbers, or else bars: of the model's chief results, and of
 * the engine's measures. */
void plot_results(struct page *page, const json_t *study, const json_t *points);
void plot_measures(struct page *page, const json_t *study, const json_t *points);
/* The committed time of the first few, against the clock. */
void plot_races(struct page *page, const json_t *study, const json_t *points);

#endif
