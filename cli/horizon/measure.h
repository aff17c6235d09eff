/* Runs the growth model and measures it. */
#ifndef CLI_HORIZON_MEASURE_H
#define CLI_HORIZON_MEASURE_H

#include "cli/horizon/growth.h"

#include <jansson.h>

struct trial {
    int64_t sites;
    int64_t steps;
    int64_t repeat;
    int64_t seed;
    double *times; /* room for the sites */
    bool (*stopped)(void);
};

/* The steps at which a point's series are sampled. */
json_t *sampled_steps(const struct trial *trial);
/* The means over the repeats at one q and F, which depend on no other point. NULL if it was
 * stopped. */
json_t *measure_point(const struct trial *trial, enum growth_rule rule, double q, double forward);
/* Adds to a model what follows from all its `points`: the fits, and the collapse over F. */
void conclude_model(json_t *model);

#endif
