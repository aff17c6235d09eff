/* One turn of a worker's loop. Threads and the seeded scheduler both drive this. */
#ifndef KERNEL_WORKER_TURN_H
#define KERNEL_WORKER_TURN_H

#include "kernel/engine.h"

struct turn {
    uint32_t executed;
    bool moved; /* false if another turn now would find nothing to do */
};

/* Call it before the first turn of each leg. */
void turns_begin(struct worker *worker);
struct turn take_turn(struct worker *worker);

/* Ends the leg on every worker. */
void stop_leg(struct engine *engine);

/* Parts of a turn, which also serve at rest. */
void take_event(struct worker *worker, const weft_event *event);
bool take_arrivals(struct worker *worker);
void commit(struct worker *worker);
weft_time note_local_time(struct worker *worker);

/* The least of what this process's workers last noted. */
weft_time least_local_time(const struct engine *engine);

#endif
