/* A hash table from (owner, name) to a number, in set-up memory. All zeroes is an empty one. */
#ifndef FPGA_NAMES_H
#define FPGA_NAMES_H

#include "circuit.h"

struct names {
    struct name_slot *slots;
    size_t capacity;
    size_t count;
};

/* NONE if it is not there. */
uint32_t names_find(const struct names *names, uint32_t owner, const char *name);

/* The name must be new, and last as long as the table. */
void names_add(weft_setup *setup, struct names *names, uint32_t owner, const char *name,
               uint32_t number);

#endif
