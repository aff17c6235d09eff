/* Generates a placed circuit: a square of tiles in a ring of pads. Each tile has a LUT with a
 * random function of nets nearby, and some have a flip-flop behind it. */
#ifndef FPGA_FABRIC_H
#define FPGA_FABRIC_H

#include "circuit.h"

struct fabric_plan {
    int side;  /* tiles along an edge */
    int depth; /* the most LUTs on a path */
    uint64_t seed;
    bool named; /* nets get names, for a waveform */
};

/* Needs the circuit's delays. */
void fabric_generate(weft_setup *setup, struct circuit *circuit, struct fabric_plan plan);

#endif
