/* One page for each kind of result. The JSON comes from a file, and may hold anything. */
#ifndef CLI_REPORT_PAGES_H
#define CLI_REPORT_PAGES_H

#include "cli/report/page.h"

void report_run(struct page *page, json_t *run);
void report_comparison(struct page *page, json_t *study);
void report_sweep(struct page *page, json_t *study);
void report_horizon(struct page *page, json_t *study);

#endif
