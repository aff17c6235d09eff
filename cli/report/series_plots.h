/* Plots of a model's series over simulated time. */
#ifndef CLI_REPORT_SERIES_PLOTS_H
#define CLI_REPORT_SERIES_PLOTS_H

#include "cli/report/page.h"

/* Series with one unit and like sizes share a plot. */
void plot_series_of_run(struct page *page, const json_t *run);
/* A plot for each series, with a curve for each of the first points: the mean over its runs. */
void plot_series_of_study(struct page *page, const json_t *study, const json_t *points);

#endif
