/* The lookahead between workers: the least delay of any event from one to another. It follows
 * from the model's links and the placement. */
#ifndef WEFT_TOOLKIT_LOOKAHEAD_H
#define WEFT_TOOLKIT_LOOKAHEAD_H

#include <weft/plugin.h>

/* A channel stands for all the links from one worker's LPs to another's. */
typedef struct weft_channel {
    uint32_t from;
    uint32_t to;
    weft_time lookahead; /* the least of their delays */
} weft_channel;

typedef struct weft_lookahead {
    /* The link of least delay among those between workers. Its delay is WEFT_NEVER if there
     * is none. */
    weft_link limit;
    int64_t ticks_per_unit;
    /* True if some worker sends to more than `most_outputs` others. No channels are then listed. */
    bool crowded;
    /* Worker w's outgoing channels have the indices from first_output[w] up to, but not
     * including, first_output[w + 1]. */
    weft_channel *outputs;
    size_t *first_output;
    /* The same channels, sorted by receiver and then by sender. */
    weft_channel *inputs;
    size_t *first_input;
} weft_lookahead;

/* Call this from a sync plugin's `setup`. Its time is proportional to the number of LPs and
 * links. */
WEFT_EXTERN weft_lookahead *weft_lookahead_new(weft_setup *setup, uint32_t most_outputs);

#endif
