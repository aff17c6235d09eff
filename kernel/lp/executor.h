/* The executor is the part of a worker that runs the model on its LPs. It is all that the
 * files of this folder see of a worker. Each of its parts has one module that writes it. */
#ifndef KERNEL_LP_EXECUTOR_H
#define KERNEL_LP_EXECUTOR_H

#include "kernel/lp/statistics.h"
#include "kernel/lp/totals.h"
#include "kernel/spec.h"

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
    RECORD_SKIPPED_TIMER = 2, /* head.last is the time of a cancelled timer */
    RECORD_TRACED = 4
};

/* The call of the model that is running; see execute.c. */
struct call {
    weft_lp lp;
    void (*handler)(weft_lp *lp, void *state, const weft_event *event);
    const weft_event *event; /* NULL outside the model */
    struct record *record;
    weft_time link_free_delay; /* a send this late needs no look at the links */
    uint64_t serial;           /* counts all calls */
    bool speculative;
    struct buffer sends; /* lp_api.c appends to them */
    struct buffer timer_event;
};

/* What has run so far; see execute.c. */
struct event_counts {
    uint64_t processed;
    uint64_t rolled_back;
    weft_time reached; /* after every event that ran for good */
};

/* See journal.h. */
struct journal {
    struct buffer effects; /* of the running call */
    size_t last_effect;
    size_t held_bytes; /* of blocks that those made or freed */
    struct journal_chunk *oldest;
    struct journal_chunk *newest;
};

/* See blocks.h. */
struct blocks {
    struct store **stores; /* by LP; the process's workers share the table */
    bool any;
    struct zeroes *zeroes;  /* what a bad access reads */
    size_t cancelled_bytes; /* of the timers' events, since the last sweep */
    /* By a slot's index modulo this size: the last call that got a pointer into its block. */
    uint64_t pointed_into[16];
};

/* The worker's own LPs, in rising order; see records.h. */
struct lp_list {
    const weft_id *ids;
    uint32_t count;
    size_t record_bytes; /* the mean */
    bool outgrows_cache;
};

/* Speculative events that were denied memory; see speculation.h. */
struct denied {
    struct buffer events;
    weft_time earliest;
    bool may_rest; /* there is a way out, and room to take it; see spec.may_stop_speculating */
    bool running;  /* the running event is one, and its effects are undone as it returns */
    bool at_gvt;   /* one was denied that had nothing left to wait for */
};

/* See costs.h. */
struct costs {
    float *by_lp;  /* NULL unless they are being measured */
    int64_t clock; /* at the end of the last event */
    float mean;
    struct event_counts before;
};

struct executor {
    weft_worker view; /* what sync and GVT plugins read */
    struct call call;
    struct event_counts counts;
    struct journal journal;
    struct blocks blocks;
    struct denied denied;
    struct costs costs;
    struct lp_list lps;
    struct totals totals;
    struct statistics statistics;
    const struct spec *spec;
    const struct plugin *current_plugin; /* whose callback is running, for messages */
    struct pool pool;                    /* all of the worker's memory */
};

static inline struct executor *executor_of(weft_worker *view)
{
    return (struct executor *)view;
}

static inline struct executor *executor_of_lp(weft_lp *lp)
{
    return (struct executor *)(void *)((char *)lp - offsetof(struct executor, call.lp));
}

static inline struct record *record_of(const struct executor *executor, weft_id lp)
{
    return (struct record *)weft_record_of(&executor->view, lp);
}

static inline const weft_model *model_of(const struct executor *executor)
{
    return &executor->spec->model.plugin->model;
}

/* Comes before a plugin's callback. Gives the plugin to enter again after it. */
static inline const struct plugin *enter_plugin(struct executor *executor,
                                                const struct plugin *plugin)
{
    const struct plugin *caller = executor->current_plugin;
    executor->current_plugin = plugin;
    return caller;
}

#endif
