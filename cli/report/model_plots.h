/* The model's answer, on the page of a run. */
#ifndef CLI_REPORT_MODEL_PLOTS_H
#define CLI_REPORT_MODEL_PLOTS_H

#include "cli/report/page.h"

/* Its results as a table, then its series, histograms and arrays. */
void put_answer(struct page *page, const json_t *run);

#endif
