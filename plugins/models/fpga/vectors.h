/* Stimulus from a file: a line of 0s and 1s for each cycle. */
#ifndef FPGA_VECTORS_H
#define FPGA_VECTORS_H

#include <weft/plugin.h>

struct vectors {
    uint64_t *bits; /* row after row; NULL if there are none */
    uint32_t width;
    int64_t count;
};

/* False after a refusal. */
bool vectors_read(weft_setup *setup, const char *path, uint32_t width, struct vectors *vectors);

static inline bool vectors_bit(const struct vectors *vectors, int64_t cycle, uint64_t column)
{
    uint64_t at = (uint64_t)cycle * vectors->width + column;
    return vectors->bits[at / 64] >> at % 64 & 1;
}

#endif
