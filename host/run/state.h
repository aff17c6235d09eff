/* A run in this process: the kernel's engine, and the host's parts around it. */
#ifndef HOST_RUN_STATE_H
#define HOST_RUN_STATE_H

#include "host/checkpoint/writer.h"
#include "host/results/measures.h"
#include "host/tuning/planner.h"

struct run {
    struct context context;
    struct run_hooks *hooks;
    pthread_t caller;
    struct planner planner;
    struct engine engine;
    struct collector *collector; /* in the process of worker 0 */
    struct driver *scheduler;    /* NULL on real threads */
    struct pins *pins;
    struct writer writer;
    uint64_t model_hash;
    struct error save_failure; /* of the last save */
    /* For the result. */
    struct measurer measurer;
    weft_time start;
    const char *status; /* NULL until the last event has run */
    int64_t setup_ns;
    int64_t load_ns; /* of that, for the LPs' first state and events, by the driver's clock */
    int64_t run_ns;  /* before a checkpoint too */
    int64_t peak_memory;
};

#endif
