/* What a point's runs come to. */
#ifndef CLI_STUDY_MEDIANS_H
#define CLI_STUDY_MEDIANS_H

#include <jansson.h>

/* Gives a point a status, medians and a spread. `answers` keeps the digests of earlier points, and
 * this one fails if it simulated the same and got another. */
void point_sum_up(json_t *point, const json_t *runs, json_t *answers);
/* A new object of a run's figures, by their paths. */
json_t *measures_of(json_t *run);

#endif
