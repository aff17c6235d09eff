#ifndef CLI_REPORT_RUN_PLOTS_H
#define CLI_REPORT_RUN_PLOTS_H

#include "cli/report/page.h"

/* From a run's series and its workers' counts. */
void plot_run(struct page *page, const json_t *run);

#endif
