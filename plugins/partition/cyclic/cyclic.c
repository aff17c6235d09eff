#include <weft/partition.h>

/* LPs that must stay together take one turn between them. */
static void assign(weft_setup *setup, const weft_placement *placement)
{
    uint32_t dealt = 0;
    for (weft_id lp = 0; lp < setup->graph->lps; lp++)
        if (!placement->leader || placement->leader[lp] == lp)
            placement->owner[lp] = (uint16_t)(dealt++ % setup->workers);
}

static const weft_partition cyclic = {.assign = assign};

WEFT_PLUGIN = {WEFT_PARTITION(cyclic), .name = "cyclic",
               .summary = "LPs are dealt to the workers in turn"};
