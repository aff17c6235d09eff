/* The workers of this process, with the tables that they share. */
#ifndef KERNEL_WORKER_WORKER_SET_H
#define KERNEL_WORKER_WORKER_SET_H

#include "kernel/worker/worker.h"

struct worker_set {
    struct worker *items;
    uint32_t count;
    struct segment segment;
    /* Worker i's LPs are lps[first_lp[i]] up to lps[first_lp[i + 1]]. */
    weft_id *lps;
    uint32_t *first_lp;
    /* By LP. Each worker writes the entries of its own. */
    uint32_t *place;
    struct store **stores;
    struct pool pool;
};

/* Fills in a zeroed set, which needs worker_set_close even if this aborts. Each worker has
 * yet to be opened. */
void worker_set_open(struct worker_set *set, const struct spec *spec, struct budget *budget,
                     struct abort_context *abort);
/* Leaves it zeroed. */
void worker_set_close(struct worker_set *set);

/* The least local time that the workers last showed. */
weft_time least_local_time(const struct worker_set *set);

#endif
