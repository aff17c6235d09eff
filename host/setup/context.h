/* What all of the host's modules share during a run. */
#ifndef HOST_SETUP_CONTEXT_H
#define HOST_SETUP_CONTEXT_H

#include "host/config/plan.h"
#include "host/value/names.h"
#include "kernel/run/ranks.h"

/* A result, a stream, a unit or an option. */
struct declared {
    const char *name;
    double per_unit;  /* of a histogram */
    const char *path; /* of a stream */
    const char *unit;
    bool is_array; /* of a tally or level */
};

struct declarations {
    struct declared *items;
    uint32_t count;
    struct names index; /* see declared_find */
};

/* What the model's set-up gave; see declare.h. */
struct declared_model {
    const void *shared;
    weft_graph graph;
    struct declarations counters, histograms, streams;
    struct declarations statistics, units;
    struct declarations changeable; /* the options that a branch may change */
    struct buffer statistic_specs;
    /* The model's own streams come first. The host's have these handles, or 0. */
    uint32_t own_streams;
    uint32_t trace_stream, series_stream, statistics_stream;
    weft_time stop_period; /* 0 if the model never stops the run */
    bool reads_warmup;
    struct model_spec spec;
};

struct input_file {
    const char *path;
    uint64_t hash;
};

struct context {
    const struct plan *plan;
    const struct warnings *warnings;
    const atomic_bool *interrupt; /* the caller wants the run to stop */
    struct declared_model model;
    uint64_t setup_seed; /* the seed that the run began with, before any branch */
    /* See setup.h. */
    struct buffer inputs;                /* of struct input_file */
    const struct plugin *current_plugin; /* whose callback runs outside any worker */
    char *unkept_text;                   /* from malloc, and here so that an abort cannot lose it */
    /* For the calling thread. */
    struct pool pool;
    struct abort_context abort;
    struct ranks ranks;
    struct budget budget;
};

/* Every process calls this together. The phase may abort, and then all give false, with the first
 * error of any. */
static inline bool run_phase(struct context *context, void (*phase)(void *argument), void *argument)
{
    abort_catch(&context->abort, phase, argument);
    context->current_plugin = NULL;
    return ranks_agree(&context->ranks, &context->abort.error, NULL);
}

#endif
