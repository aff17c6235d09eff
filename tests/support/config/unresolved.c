/* A plugin that calls a function which nothing defines. */
#include <weft/partition.h>

void function_from_nowhere(void);

static void assign(weft_setup *setup, const weft_placement *placement)
{
    (void)setup, (void)placement;
    function_from_nowhere();
}

static const weft_partition table = {.assign = assign};

WEFT_PLUGIN = {WEFT_PARTITION(table), .name = "unresolved"};
