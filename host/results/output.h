/* Puts the model's output in the order of the events' keys.
 *
 * Records come from all workers, in no order, and wait here until every worker's
 * floor has passed them. A model's failure travels the same way, so the earliest one
 * is reported, with just the output before it written. */
#ifndef KERNEL_LEDGER_OUTPUT_H
#define KERNEL_LEDGER_OUTPUT_H

#include "kernel/engine.h"

#include <stdio.h>

struct stream {
    FILE *file; /* NULL if the output is discarded */
    uint64_t length;
    uint64_t hash;
    bool resumed;
    uint64_t tail_hash; /* as it was then */
};

struct output {
    struct engine *engine;
    struct stream *streams; /* as engine->streams */
    struct buffer waiting;  /* notes, back to back */
    weft_time earliest;     /* of those */
    weft_time failed_at;    /* negative unless a failure was reached */
};

void output_new(struct output *output, struct engine *engine);
/* These two run on worker 0, and escape on a failure or when a file cannot be written. */
void output_take(struct output *output, const weft_event *note);
void output_write_before(struct output *output, weft_time time);

#endif
