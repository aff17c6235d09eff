/* What replications come to: means over the seeds, with their 95% confidence intervals. */
#ifndef CLI_STUDY_INTERVALS_H
#define CLI_STUDY_INTERVALS_H

#include "cli/common/table.h"

/* Gives a point `seeds`, `mean`, `deviation` and `ci95`. Each seed counts once. */
void point_add_intervals(json_t *point, const json_t *runs);

/* A new array of the paths to show first: those of --show, or else the model's chief results. */
json_t *chief_results(const json_t *study, size_t most);
/* Of the result at this path; "" if the model gave none. */
const char *unit_of_result(const json_t *run, const char *path);

/* A new array with a row for each point and chief result. The columns are to be freed. */
json_t *interval_rows(const json_t *study, struct columns *columns);

#endif
