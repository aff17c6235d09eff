/* Block placement, the simplest kind: each worker gets one range of consecutive LPs. */
#ifndef WEFT_TOOLKIT_BLOCKS_H
#define WEFT_TOOLKIT_BLOCKS_H

#include <weft/partition.h>

/* Fills in placement->owner, so that the ranges have about equal weight. */
static inline void weft_place_in_blocks(weft_setup *setup, const weft_placement *placement)
{
    uint32_t lps = setup->graph->lps;
    double total = 0;
    for (weft_id lp = 0; placement->weight && lp < lps; lp++)
        total += placement->weight[lp];
    bool weighed = placement->weight && total > 0;
    total = weighed ? total : lps;
    double before = 0;
    for (weft_id lp = 0; lp < lps; lp++) {
        double weight = weighed ? placement->weight[lp] : 1;
        uint32_t worker = (uint32_t)((before + weight / 2) / total * setup->workers);
        placement->owner[lp] = (uint16_t)(worker < setup->workers ? worker : setup->workers - 1);
        before += weight;
    }
}

#endif
