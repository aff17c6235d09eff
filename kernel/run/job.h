/* The processes of one run. Each process's first worker runs on the calling thread
 * and does all the talking to the transport; with one process there is none. */
#ifndef KERNEL_RUN_JOB_H
#define KERNEL_RUN_JOB_H

#include "kernel/engine.h"

/* It escapes if it fails. */
void job_open(struct engine *engine);
void job_close(struct engine *engine);

uint32_t job_rank(const struct engine *engine);
uint32_t job_processes(const struct engine *engine);

/* From any worker: takes a parcel for another process. */
void job_post(struct engine *engine, struct parcel *parcel);
/* Sends such parcels, and puts those that came into inboxes. Says whether any moved. */
bool job_exchange(struct engine *engine);

/* Every process calls the rest together, with no worker running. */

/* Stops the leg everywhere. A job_drain must follow. */
void job_end_leg(struct engine *engine);
/* Returns once every parcel is in its inbox. */
void job_drain(struct engine *engine);

/* Where a process stands, and after job_agree, where the job does. */
struct standing {
    weft_time published; /* the most */
    weft_time reached;   /* the most */
    weft_time last;      /* the most */
    int64_t peak_memory; /* the sum */
    bool pending;        /* any */
    bool interrupted;    /* any */
};

/* Also gives every process the first error of any. False if there is one. */
bool job_agree(struct engine *engine, struct standing *standing);

/* Delivers every process's bytes, in the order of ranks. */
void job_gather(struct engine *engine, const void *data, size_t size, weft_deliver *deliver,
                void *context);

#endif
