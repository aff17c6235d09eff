/* One turn of a worker's loop. It never blocks, so a driver may give turns in any order. */
#ifndef KERNEL_WORKER_TURN_H
#define KERNEL_WORKER_TURN_H

#include "kernel/worker/worker.h"

struct turn {
    uint32_t executed;
    bool moved; /* false if another turn now would find nothing to do */
};

struct turn take_turn(struct worker *worker);

/* Parts of a turn, which also serve at rest. */
bool take_arrivals(struct worker *worker);
/* Applies the journal up to the floor. */
void commit(struct worker *worker);
/* Updates worker->progress, and gives the time of the worker's earliest pending event. */
weft_time show_progress(struct worker *worker);

/* A lower bound on what speculation holds: the trails, and a record for each event since the GVT
 * last rose. */
int64_t saved_bytes(const struct worker *worker);

static inline void report_to_sink(struct worker *worker, enum report_point point)
{
    struct sink *sink = spec_of(worker)->sink;
    worker->has_backlog = sink->report(sink, worker, point);
}

#endif
