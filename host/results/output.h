/* Puts the model's output in the order of the events' keys.
 *
 * Records come from all workers, in no order, and wait here until every worker's
 * floor has passed them. A model's failure travels the same way, so the earliest one
 * is reported, with just the output before it written. */
#ifndef HOST_RESULTS_OUTPUT_H
#define HOST_RESULTS_OUTPUT_H

#include "host/setup/context.h"

#include <stdio.h>

struct stream {
    FILE *file; /* NULL if the output is discarded */
    uint64_t length;
    uint64_t hash;
    bool resumed;
    uint64_t tail_hash; /* as it was then */
};

struct output {
    struct context *context;
    struct stream *streams; /* as the model declared them */
    struct buffer waiting;  /* records, back to back */
    weft_time earliest;     /* of those */
    weft_time failed_at;    /* the time in a failure's key, or WEFT_NEVER */
};

void output_open(struct output *output, struct context *context);
/* These two abort on a failure or when a file cannot be written. */
void output_take(struct output *output, const weft_event *record);
void output_write_before(struct output *output, weft_time time);

#endif
