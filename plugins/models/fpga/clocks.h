/* Finds a netlist's clocks, and gives them a network of their own, free of skew. */
#ifndef FPGA_CLOCKS_H
#define FPGA_CLOCKS_H

#include "circuit.h"

/* `list` is the option `clocks`, or NULL; `order` is from order.h. Settles the types of pads
 * and flip-flops, and rewires the circuit. False after a refusal. */
bool clocks_find(weft_setup *setup, struct circuit *circuit, const char *list,
                 const uint32_t *order);

#endif
