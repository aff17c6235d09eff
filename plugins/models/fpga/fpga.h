/* What all LPs share, and what they say to each other. */
#ifndef FPGA_FPGA_H
#define FPGA_FPGA_H

#include "circuit.h"
#include "timing.h"
#include "vectors.h"

enum { TICKS_PER_NS = 1000 };

struct fpga {
    struct circuit circuit;
    struct timing timing;
    struct vectors vectors;
    double activity; /* of random stimulus */

    /* Cycle k ends with the rising edge at (k + 1) * period. */
    int64_t cycles;
    weft_time period;
    weft_time step; /* between edges that launch changes: the period, or half in two phases */
    weft_time last_edge;

    uint32_t recorder; /* NONE without a waveform */
    weft_stream outputs, vcd;
    weft_counter sampled, toggles, glitches, violations;
    weft_level changes;
};

/* Kinds below CHANGE_IN_PAYLOAD say "pin kind / 2 is now kind % 2", and need no payload. */
enum {
    CHANGE_IN_PAYLOAD = 0x8000, /* plus the value */
    SWITCH = 0x8002,            /* to self: the cell's delay has passed */
    EDGE                        /* to self: a clock edge that matters to it */
};

struct change {
    uint32_t pin; /* for the recorder, the cell */
    uint32_t age; /* steps that have begun since the edge that launched it */
};

#endif
