/* The partition plugin API: which worker owns each LP. */
#ifndef WEFT_PARTITION_H
#define WEFT_PARTITION_H

#include <weft/plugin.h>

/* All arrays are by LP, are the kernel's, and last for the call. */
typedef struct weft_placement {
    /* To fill in, with values below setup->workers. */
    uint16_t *owner;
    /* The model's own placement, or NULL if it has none. */
    const uint16_t *preferred;
    /* Shares of the load, or NULL if they are equal. */
    const double *weight;
    /* NULL, or the lowest LP that zero-delay links tie each LP to, where the
     * protocol needs lookahead. The kernel afterwards moves every LP to the worker
     * of that one, so a plugin may ignore this, at some cost in balance. */
    const weft_id *leader;
} weft_placement;

typedef struct weft_partition {
    /* Places setup->graph's LPs, or calls weft_refuse. It is this plugin's set-up
     * (see plugin.h), and must place them alike in every process. */
    void (*assign)(weft_setup *setup, const weft_placement *placement);
} weft_partition;

#define WEFT_PARTITION(table) WEFT_TABLE(WEFT_KIND_PARTITION, table)

#endif
