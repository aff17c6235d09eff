/* A job of one process. Its workers reach each other through the kernel's channels. */
#include <weft/transport.h>

static void *open_job(weft_setup *setup, uint32_t *rank, uint32_t *processes)
{
    (void)setup;
    *rank = 0;
    *processes = 1;
    return NULL;
}

static const weft_transport threads = {.open = open_job};

WEFT_PLUGIN = {WEFT_TRANSPORT(threads), .name = "threads",
               .summary = "one process, whose workers share memory"};
