/* A run in this process: the engine, and its workers. */
#ifndef KERNEL_ENGINE_H
#define KERNEL_ENGINE_H

#include "host/results/totals.h"
#include "kernel/run/run.h"
#include "kernel/worker/channel.h"

#include <pthread.h>
#include <string.h>

enum { MICROSECOND = 1000, MILLISECOND = 1000000, SECOND = 1000000000 };

/* In the keys of output and failures, what init and finish do has these times. */
#define INIT_TIME ((weft_time)-1)
#define FINISH_TIME (WEFT_TIME_MAX + 1)

/* An LP. The model's state follows. */
struct record {
    weft_record head;
    weft_rng rng;
    uint64_t digest;
};

_Static_assert(sizeof(struct record) >= WEFT_LEAST_RECORD, "weft_record_copy counts on it");

/* Bits of head.status. Any of them takes an event off the fast path. */
enum {
    RECORD_FAILED = 1,
    RECORD_IDLED = 2, /* head.last is the time of a cancelled timer */
    RECORD_TRACED = 4
};

struct tally {
    uint64_t processed;
    uint64_t rolled_back;
    uint64_t remote;
    uint64_t anti;
    uint64_t control_messages;
    uint64_t rounds;
    int64_t idle_ns;
};

/* What the kernel knows of a worker's pace; see pace.c. */
struct pace {
    uint32_t batch;
    uint32_t cap;
    bool urge_wanted;
    bool urge_open;
    int64_t urge_again_at;
    int64_t idle_urge_at; /* 0 while it is busy */
    int64_t idle_urge_wait;
    weft_time lead;
    weft_time lead_floor;
    int64_t lead_clock;
    weft_time covered; /* by the floor since then, jumps left out */
    int64_t last_spare;
};

struct worker {
    weft_worker view;

    /* The event being run. */
    weft_lp lp;
    void (*handler)(weft_lp *lp, void *state, const weft_event *event);
    const weft_event *event; /* NULL outside the model */
    struct record *record;
    weft_time link_free_delay; /* a send this late needs no look at the links */
    uint64_t executions;
    bool speculative;
    struct buffer sends;
    struct buffer effects;
    size_t last_effect;
    size_t held_bytes; /* of blocks that those made or freed */
    struct buffer timer_event;
    struct tally tally;
    weft_time reached; /* after every event that it ran for good */

    struct engine *engine;
    const struct plugin *inside; /* whose callback is running, for crash reports */
    void *sync;
    void *gvt;
    bool has_sync;
    bool has_gvt;
    bool has_reported; /* its plugins hear nothing more */
    bool has_stores;
    bool outgrows_cache;
    void *zeroes; /* see blocks.c */
    weft_id *lps;
    uint32_t lp_count;
    weft_time published;
    weft_time committed;
    struct journal_chunk *journal; /* oldest first */
    struct journal_chunk *journal_last;
    struct totals totals;
    struct outboxes outboxes;
    struct pace pace;
    int64_t turn_clock;
    int64_t pulse_at;
    size_t unpulsed_output;
    struct census {
        bool has_pending;
        bool has_antis;
        weft_time last; /* of its LPs' events */
    } census;
    struct pool pool;
    struct escape escape;

    /* For other threads. */
    _Alignas(2 * CACHE_LINE) struct inbox inbox;
    _Alignas(2 * CACHE_LINE) _Atomic weft_time local_time;
    _Atomic uint64_t shown_processed; /* copies from the tally, for the series */
    _Atomic uint64_t shown_rolled_back;
};

struct declared {
    const char *name;
    double per_unit;  /* of a histogram */
    const char *path; /* of a stream */
};

struct declarations {
    struct declared *items;
    uint32_t count;
};

struct input_file {
    const char *path;
    uint64_t hash;
};

struct engine {
    /* Fixed once the workers exist. */
    const struct plan *plan;
    struct run_hooks *hooks;
    pthread_t caller;
    const weft_model *model;
    const weft_sync *sync;
    const weft_gvt *gvt; /* NULL if there is none */
    const void *model_shared;
    void *sync_shared;
    void *gvt_shared;
    weft_graph graph;
    uint32_t *place;
    struct store **stores; /* each LP's blocks; see blocks.h */
    struct declarations counters, histograms, streams;
    uint32_t trace_stream;
    struct buffer inputs; /* of struct input_file */
    struct worker *workers;
    uint32_t first_worker;
    uint32_t local_workers;
    uint32_t all_workers;
    struct job *job;           /* see job.h */
    struct ledger *ledger;     /* in the process of worker 0 */
    struct schedule *schedule; /* under the seeded scheduler */
    struct crew *crew;
    const struct checkpoint *resumed;
    const struct saved_lp **saved_lps; /* by LP, in that checkpoint */

    /* Changed between phases only. */
    bool loading;
    bool interruptible;
    bool finished;
    int64_t run_ns; /* before a checkpoint too */
    struct saving *saving;
    weft_time start;
    weft_time horizon;
    weft_time end;               /* what finish sees */
    const struct plugin *inside; /* whose set-up is running */
    char *unkept_text;           /* from malloc, and here so that an escape does not lose it */
    struct pool pool;
    struct escape escape;

    _Alignas(2 * CACHE_LINE) atomic_bool stop; /* ends the leg */
    atomic_bool congested;
    struct budget budget;
};

static inline struct worker *worker_of(weft_worker *view)
{
    return (struct worker *)view;
}

static inline struct worker *worker_of_lp(weft_lp *lp)
{
    return (struct worker *)(void *)((char *)lp - offsetof(struct worker, lp));
}

static inline struct record *record_of(const struct worker *worker, weft_id lp)
{
    return (struct record *)weft_record_of(&worker->view, lp);
}

static inline bool is_local(const struct engine *engine, uint32_t worker)
{
    return worker - engine->first_worker < engine->local_workers;
}

static inline struct worker *local_worker(const struct engine *engine, uint32_t worker)
{
    return &engine->workers[worker - engine->first_worker];
}

/* The name of the plugin that answers for the floor. */
static inline const char *floor_publisher(const struct engine *engine)
{
    return (engine->gvt ? engine->plan->gvt : engine->plan->sync)->descriptor.name;
}

/* Ticks in the model's unit. */
static inline double in_units(const struct engine *engine, weft_time ticks)
{
    return (double)ticks / (double)engine->model->ticks_per_unit;
}

#endif
