/* The lookahead between workers, from the model's links and the placement. */
#ifndef WEFT_TOOLKIT_LOOKAHEAD_H
#define WEFT_TOOLKIT_LOOKAHEAD_H

#include <weft/plugin.h>

/* All the links from one worker to another. */
typedef struct weft_channel {
    uint32_t from;
    uint32_t to;
    weft_time lookahead; /* the least of their delays */
} weft_channel;

typedef struct weft_lookahead {
    /* The shortest link between two workers. Its delay is WEFT_NEVER if there is none. */
    weft_link limit;
    int64_t ticks_per_unit;
    /* Some worker has more outputs than were allowed, so no channels are listed. */
    bool crowded;
    /* Worker w's outputs are first_output[w] up to first_output[w + 1]. */
    weft_channel *outputs;
    size_t *first_output;
    /* The same channels by receiver, and then by sender. */
    weft_channel *inputs;
    size_t *first_input;
} weft_lookahead;

/* For a sync plugin's `setup`. It takes time in proportion to the LPs and links. */
WEFT_EXTERN weft_lookahead *weft_lookahead_new(weft_setup *setup, uint32_t most_outputs);

#endif
