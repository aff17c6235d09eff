#include <weft/toolkit/blocks.h>

static const weft_partition block = {.assign = weft_place_in_blocks};

WEFT_PLUGIN = {WEFT_PARTITION(block), .name = "block",
               .summary = "one stretch of LPs for each worker, of about equal weight"};
