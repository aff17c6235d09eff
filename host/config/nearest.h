/* Finds what a misspelt name most likely meant. */
#ifndef HOST_CONFIG_NEAREST_H
#define HOST_CONFIG_NEAREST_H

#include "host/config/settings.h"

/* Set `wanted`, zero the rest, and offer candidates. */
struct nearest {
    const char *wanted;
    char best[MAX_KEY + 1];
    size_t cost;
};

WEFT_PRINTF(2, 3) void nearest_offer(struct nearest *nearest, const char *format, ...);

#endif
