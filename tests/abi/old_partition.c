/* Puts the last LP on the last worker, and all others on the first. */
#include <weft/partition.h>

static void assign(weft_setup *setup, const weft_placement *placement)
{
    for (weft_id lp = 0; lp < setup->graph->lps; lp++)
        placement->owner[lp] = (uint16_t)(lp + 1 == setup->graph->lps ? setup->workers - 1 : 0);
}

static const weft_partition partition = {.assign = assign};

WEFT_PLUGIN = {WEFT_PARTITION(partition), .name = "old_partition"};
