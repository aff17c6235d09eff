/* Writes every net as a value change dump (IEEE 1364). One LP does it all, so that each time
 * stands once. It hears of a change one routing delay after it happens. */
#ifndef FPGA_VCD_H
#define FPGA_VCD_H

#include "fpga.h"

struct recorder {
    weft_time time; /* the latest in the file */
};

void vcd_begin(weft_lp *lp);
void vcd_record(weft_lp *lp, struct recorder *recorder, uint32_t cell, bool value);

#endif
