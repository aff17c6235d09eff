/* A LUT's function. Up to TABLE_PINS pins it is the truth table, with pin 0 as the lowest
 * bit of the index. Above that it is the place of a cover in an array of words. */
#ifndef FPGA_COVER_H
#define FPGA_COVER_H

#include <weft/toolkit/text.h>

enum { TABLE_PINS = 6, MAX_COVER_PINS = 16384 };

/* The words of a cover. Each cube is a pair (pins that matter, their values) for every 64 pins. */
enum { COVER_CUBES, COVER_OFF_SET, COVER_BODY };

struct cover_reader {
    uint64_t *words;
    size_t word_count;
    /* The cover that is being read. */
    uint64_t function;
    uint32_t pins;
    char output; /* of its rows; 0 before the first */
};

void cover_begin(weft_setup *setup, struct cover_reader *reader, uint32_t pins);

/* Adds the current line, whose first word has been taken, to `function`. */
void cover_read_row(weft_text *text, struct cover_reader *reader, const char *first);

static inline uint32_t words_for(uint32_t bits)
{
    return (bits + 63) / 64;
}

bool wide_cover_value(const uint64_t *cover, uint32_t pins, const uint64_t *inputs);

static inline bool function_value(const uint64_t *covers, uint64_t function, uint32_t pins,
                                  const uint64_t *inputs)
{
    if (pins <= TABLE_PINS)
        return function >> *inputs & 1;
    return wide_cover_value(covers + function, pins, inputs);
}

#endif
