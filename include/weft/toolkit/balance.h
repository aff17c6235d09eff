/* Load balancing for a policy's `place`. It lines each process's LPs up so that neighbours are
 * close, and cuts the line into stretches of equal cost. */
#ifndef WEFT_TOOLKIT_BALANCE_H
#define WEFT_TOOLKIT_BALANCE_H

#include <weft/partition.h>

/* Fills in placement->owner, starting from placement->preferred, which must not be NULL. No LP
 * leaves its process.
 *
 * The line is first divided into `stripes` parts of equal length, and every worker gets a stretch
 * of each. One stripe moves the fewest LPs and cuts the fewest links. With more, the placement
 * stays in balance while costly LPs come and go, if those span a few stripes. */
WEFT_EXTERN void weft_balance(weft_setup *setup, const weft_placement *placement, uint32_t stripes);

/* How many links join LPs of different workers. */
WEFT_EXTERN uint64_t weft_links_cut(const weft_graph *graph, const uint16_t *owner);

#endif
