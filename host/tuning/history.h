/* The plans that a run has used, for the result's `tuning`. */
#ifndef HOST_TUNING_HISTORY_H
#define HOST_TUNING_HISTORY_H

#include "host/tuning/choice.h"

struct history {
    struct buffer entries;
    uint64_t omitted; /* from the middle, so that its size is bounded */
};

/* The stage begins so many nanoseconds into the run. */
void history_add(struct history *history, struct pool *pool, const struct stage *stage,
                 const char *reason, int64_t clock);
/* For a run that took so many nanoseconds. */
void history_describe(const struct history *history, const struct plugin *model, int64_t clock,
                      weft_value *result);

#endif
