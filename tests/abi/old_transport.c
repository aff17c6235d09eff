/* A job of one process. */
#include <weft/transport.h>

static void *join(weft_setup *setup, uint32_t *rank, uint32_t *processes)
{
    *rank = 0;
    *processes = 1;
    return weft_setup_alloc(setup, 1, 1);
}

static const weft_transport transport = {.open = join};

WEFT_PLUGIN = {WEFT_TRANSPORT(transport), .name = "old_transport"};
