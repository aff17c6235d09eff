/* A worker owns some LPs, and runs them under one instance of the sync plugin and one of the
 * GVT plugin. Each of its parts has one module that writes it, which its comment names. */
#ifndef KERNEL_WORKER_WORKER_H
#define KERNEL_WORKER_WORKER_H

#include "kernel/channel/channel.h"
#include "kernel/lp/executor.h"
#include "kernel/worker/segment.h"

/* The plugins' instances; see algorithms.h. */
struct algorithms {
    const weft_sync *sync; /* NULL until its instance exists, as is `gvt` */
    const weft_gvt *gvt;
    void *sync_instance;
    void *gvt_instance;
    bool reported; /* they hear nothing more */
};

/* See pacing.h. It also writes the floor, horizon and spare memory of the view. */
struct pacing {
    weft_time published; /* the last GVT that a plugin gave */
    uint64_t rounds;
    int64_t clock; /* at the end of the last step */
    int64_t idle_ns;
    uint32_t step_size;
    uint32_t cap;
    bool urgent_wanted;
    bool urgent_open;
    int64_t urgent_again_at;
    int64_t idle_urgent_at; /* 0 while the worker is busy */
    int64_t idle_urgent_wait;
    /* How far past the GVT a worker without a GVT plugin may run. */
    weft_time lead;
    weft_time lead_floor;
    int64_t lead_clock;
    weft_time covered; /* by the GVT since lead_clock, jumps left out */
    int64_t last_spare;
};

/* What the plugins sent; see services.c. */
struct traffic {
    uint64_t remote;
    uint64_t anti;
    uint64_t control_messages;
};

/* What a worker holds; see pending.h. */
struct pending_summary {
    bool has_pending;
    bool has_antis;
    weft_time last_event; /* of its LPs */
    size_t kept_bytes;    /* by the last sweep of cancelled timers */
};

/* Copies that other threads read; see turn.c. They are statistics, so relaxed. */
struct progress {
    _Alignas(2 * CACHE_LINE) _Atomic weft_time local_time;
    _Atomic uint64_t processed;
    _Atomic uint64_t rolled_back;
    _Atomic int64_t idle_ns;
};

struct worker {
    struct executor executor; /* see kernel/lp */
    struct segment *segment;
    struct algorithms algorithms;
    struct channels channels; /* see kernel/channel */
    struct pacing pacing;
    struct traffic traffic;
    /* See turn.c. */
    weft_time committed;       /* the journal is applied up to this time */
    uint64_t committed_serial; /* the last call's when that rose */
    bool states_overflow; /* it stopped the segment because saved states were filling the memory */
    bool has_backlog;     /* in the sink */
    struct pending_summary pending;
    struct progress progress;
};

static inline struct worker *worker_of(weft_worker *view)
{
    return (struct worker *)view;
}

static inline const struct spec *spec_of(const struct worker *worker)
{
    return worker->executor.spec;
}

static inline uint32_t worker_id(const struct worker *worker)
{
    return worker->executor.view.id;
}

/* For the sink: sends at most WEFT_MAX_MESSAGE bytes to its `receive` on a worker. The report
 * keeps the key and target of `key`, which may be NULL. */
static inline void worker_send_report(struct worker *worker, uint32_t to, uint32_t type,
                                      const weft_event *key, const void *data, size_t size)
{
    channel_message(&worker->channels, to, MESSAGE_REPORT + type, key, data, size);
}

#endif
