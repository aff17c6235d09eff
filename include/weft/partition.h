/* The partition plugin API. A partition plugin decides which worker owns each logical
 * process (LP). */
#ifndef WEFT_PARTITION_H
#define WEFT_PARTITION_H

#include <weft/plugin.h>

/* Each array is indexed by LP, belongs to the kernel, and is valid only during `assign`. */
typedef struct weft_placement {
    /* The plugin fills this in with each LP's worker, below setup->workers. */
    uint16_t *owner;
    /* The model's own placement, or NULL if it has none. */
    const uint16_t *preferred;
    /* Each LP's share of the load, or NULL if all are equal. */
    const double *weight;
    /* If the protocol needs lookahead, LPs that are joined by zero-delay links must share a
     * worker. This gives the lowest-numbered LP of each LP's group, or is NULL. The kernel
     * afterwards moves every LP to its leader's worker, so a plugin may ignore this, at some
     * cost in balance. */
    const weft_id *leader;
} weft_placement;

typedef struct weft_partition {
    /* Places setup->graph's LPs, or calls weft_refuse. This call is the plugin's set-up (see
     * plugin.h), and must give the same placement in every process. */
    void (*assign)(weft_setup *setup, const weft_placement *placement);
} weft_partition;

#define WEFT_PARTITION(table) WEFT_TABLE(WEFT_KIND_PARTITION, table)

#endif
