/* The plans that a run has used, for the result's `tuning`. */
#ifndef HOST_TUNING_HISTORY_H
#define HOST_TUNING_HISTORY_H

#include "host/tuning/choice.h"

struct history {
    struct buffer entries;
    uint64_t omitted; /* from the middle, so that its size is bounded */
};

/* How far a run has got. */
struct milestone {
    int64_t ns;
    uint64_t committed;
};

void history_add(struct history *history, struct pool *pool, const struct stage *stage,
                 const char *reason, struct milestone began);
void history_describe(const struct history *history, const struct plugin *model,
                      struct milestone end, weft_value *result);

#endif
