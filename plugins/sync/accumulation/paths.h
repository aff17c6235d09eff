/* Where null events go inside each worker. Links never change, so every cycle's null
 * events take the same paths, and these are found once. */
#ifndef ACCUMULATION_PATHS_H
#define ACCUMULATION_PATHS_H

#include <weft/plugin.h>

struct paths {
    /* By LP: how long after reaching its worker's inputs a null event kills it, or
     * WEFT_NEVER. NULL where all LPs are linked to all: each is then an input. */
    weft_time *distance;
    /* By worker: the shortest lookahead path, from an input up to and including a link
     * to another worker, or WEFT_NEVER. */
    weft_time *shortest;
    uint64_t hops; /* LPs that are at no distance and have such a link */
};

/* `crossing` is the least delay between two workers. */
struct paths find_paths(weft_setup *setup, weft_time crossing);

#endif
