/* Sums up a result's `tuning`, the plans that the run went through. */
#ifndef CLI_COMMON_TUNING_H
#define CLI_COMMON_TUNING_H

#include "cli/common/format.h"

#include <jansson.h>

/* The protocol and number of workers under which a run spent most of its time. */
struct main_plan {
    const char *sync; /* borrowed; NULL if the run had no policy */
    size_t workers;
    double share; /* of the time */
};

struct main_plan main_plan_of(const json_t *run);

struct tuning_line {
    char text[200];
};

/* Such as "ctw on 2 workers for 93% of the time, with 8 changes of plan". Empty without a policy.
 */
struct tuning_line tuning_line(const json_t *run);
/* Such as "timewarp and mattern", or "auto". */
struct tuning_line algorithms_of(const json_t *run);

#endif
