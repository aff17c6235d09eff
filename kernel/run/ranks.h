/* The processes of one run, numbered by rank. Only the thread that called the kernel talks to
 * the transport, and with one process it never does. */
#ifndef KERNEL_RUN_RANKS_H
#define KERNEL_RUN_RANKS_H

#include "kernel/worker/segment.h"

#include <weft/transport.h>

struct ranks {
    uint32_t rank;
    uint32_t count;
    const weft_transport *transport;
    void *instance;
    bool told_to_stop;
    int64_t *shortfalls; /* of memory, by rank: as last heard, or as last told */
    struct message_counts {
        uint64_t sent;
        uint64_t received;
    } messages;
    struct pool pool;
    struct abort_context abort; /* of its own, since nothing may jump across the transport */
    struct inbox outbound;
};

/* It starts as the only process, and may then join others through an open transport. */
void ranks_open(struct ranks *ranks, struct budget *budget);
void ranks_join(struct ranks *ranks, struct pool *pool, const weft_transport *transport,
                void *instance, uint32_t rank, uint32_t count, uint32_t threads);
void ranks_close(struct ranks *ranks);

/* From any thread: takes a batch for a worker of another process. */
void ranks_post(struct ranks *ranks, struct segment *segment, struct batch *batch);
/* Sends such batches, and puts those that came into their inboxes. Says whether any moved. */
bool ranks_exchange(struct ranks *ranks, struct segment *segment);

/* Tells the others if this process's lack of spare memory has changed. */
void ranks_tell_shortfall(struct ranks *ranks);

/* At rest, one process at a time may stream bytes to the first, in parts of at most 1 MiB. The
 * sender waits for a slow receiver. The first process receives until the stream's end. */
void ranks_stream_send(struct ranks *ranks, const void *bytes, size_t size);
void ranks_stream_end(struct ranks *ranks);
void ranks_stream_receive(struct ranks *ranks, weft_deliver *deliver, void *context);

/* Every process calls the rest together, with no worker running. */

/* Stops the segment in every process. A ranks_drain must follow. */
void ranks_stop_segment(struct ranks *ranks);
/* Returns once every batch is in its inbox. */
void ranks_drain(struct ranks *ranks, struct segment *segment);

/* Delivers every process's bytes, in the order of ranks. */
void ranks_gather(struct ranks *ranks, const void *data, size_t size, weft_deliver *deliver,
                  void *context);
int64_t ranks_sum(struct ranks *ranks, int64_t value);

/* Where a run stands. Each field is the greatest over the workers. */
struct global_status {
    weft_time gvt;
    weft_time reached; /* after every event that ran for good */
    bool has_backlog;
    bool states_overflow;
    /* As of the last survey. */
    weft_time last_event;
    bool has_pending;
};

/* Gives every process the first error of any, and is false if there is one. It also merges the
 * processes' `status`, which may be NULL. */
bool ranks_agree(struct ranks *ranks, struct error *error, struct global_status *status);

static inline void status_merge(struct global_status *all, struct global_status one)
{
    all->gvt = weft_time_max(all->gvt, one.gvt);
    all->reached = weft_time_max(all->reached, one.reached);
    all->last_event = weft_time_max(all->last_event, one.last_event);
    all->has_backlog |= one.has_backlog;
    all->states_overflow |= one.states_overflow;
    all->has_pending |= one.has_pending;
}

#endif
