/* Static timing analysis. Times count from the clock edge that launches a change. */
#ifndef FPGA_TIMING_H
#define FPGA_TIMING_H

#include "circuit.h"

struct timing {
    weft_time critical_path; /* to a data pin or primary output, its set-up time included */
    weft_time last_change;   /* of any net, even one that leads nowhere */
};

struct timing timing_analyze(weft_setup *setup, const struct circuit *circuit);

#endif
