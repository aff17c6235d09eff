/* The tables of a horizon study, for the terminal and the report alike. */
#ifndef CLI_HORIZON_TABLES_H
#define CLI_HORIZON_TABLES_H

#include "cli/common/table.h"

extern const struct column growth_columns[]; /* of a model's points */
extern const struct column fit_columns[];

/* A new array: each fit of the study, then the paper's. Empty if it has none. */
json_t *fit_rows(const json_t *study);

void print_horizon(const json_t *study);

#endif
