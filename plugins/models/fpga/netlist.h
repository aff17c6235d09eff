/* Reads a BLIF file into a flat circuit. */
#ifndef FPGA_NETLIST_H
#define FPGA_NETLIST_H

#include "circuit.h"

/* Needs the circuit's path and delays. Every flip-flop comes out as a GATED_FLOP, for
 * clocks.h to look at. False after a refusal. */
bool netlist_read(weft_setup *setup, struct circuit *circuit);

#endif
