/* The histograms among a model's results. */
#ifndef CLI_REPORT_MODEL_PLOTS_H
#define CLI_REPORT_MODEL_PLOTS_H

#include "cli/report/page.h"

void plot_model(struct page *page, json_t *model);

#endif
