/* The spec is all that the kernel is told about a run: which plugins, on which workers. The
 * host makes it from the user's settings, and it stays constant while workers use it. */
#ifndef KERNEL_SPEC_H
#define KERNEL_SPEC_H

#include "kernel/driver.h"
#include "kernel/plugin.h"
#include "kernel/sink.h"

#define MAX_WORKERS 4096u /* in all processes together */

struct statistic_spec {
    uint32_t kind; /* a weft_statistic_kind */
    uint32_t entries;
};

/* A model after its set-up. */
struct model_spec {
    const struct plugin *plugin;
    const void *shared;
    uint64_t seed;
    /* How many of each it declared. Their handles count from 1. */
    uint32_t counters;
    uint32_t histograms;
    uint32_t streams;
    uint32_t trace_stream;    /* gets a line for each event; 0 for none */
    uint32_t statistic_count; /* below 65,536 */
    const struct statistic_spec *statistics;
    weft_time warmup;
    bool may_stop;
};

/* A sync or GVT plugin after its set-up. */
struct algorithm_spec {
    const struct plugin *plugin;
    void *shared;
};

struct thread_spec {
    uint32_t most; /* beyond this many, workers share threads */
    /* Optional. Called on each thread before it works, for example to pin it. */
    void (*prepare)(void *context, uint32_t thread, uint32_t threads);
    void *context;
};

struct spec {
    struct model_spec model;
    struct algorithm_spec sync;
    struct algorithm_spec gvt; /* its plugin is NULL if the protocol needs none */
    const weft_graph *graph;   /* with each LP's owner */
    weft_time start;
    /* This process runs `local_workers` of the workers, from `first_worker` on. */
    uint32_t all_workers;
    uint32_t first_worker;
    uint32_t local_workers;
    /* The host can change to a protocol that saves no states. The run then rests as soon as they
     * threaten to fill the memory; see speculation.h. */
    bool may_stop_speculating;
    struct thread_spec threads;
    struct driver *driver;
    struct sink *sink;
};

/* The name of the plugin that answers for the GVT. */
static inline const char *gvt_publisher(const struct spec *spec)
{
    return (spec->gvt.plugin ? spec->gvt.plugin : spec->sync.plugin)->descriptor.name;
}

#endif
