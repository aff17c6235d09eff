#include <weft/toolkit/blocks.h>

static void assign(weft_setup *setup, const weft_placement *placement)
{
    if (placement->preferred)
        memcpy(placement->owner, placement->preferred, setup->graph->lps * sizeof(uint16_t));
    else
        weft_place_in_blocks(setup, placement);
}

static const weft_partition model = {.assign = assign};

WEFT_PLUGIN = {WEFT_PARTITION(model), .name = "model",
               .summary = "the model's own placement, or blocks if it has none"};
