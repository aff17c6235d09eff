/* Positions on the chip, and the workers that they fall to. */
#ifndef FPGA_PLACE_H
#define FPGA_PLACE_H

#include "circuit.h"

/* Gives a netlist's cells their x. `order` is from order.h. */
void place_netlist(weft_setup *setup, struct circuit *circuit, const uint32_t *order);

/* Cuts the fabric into rectangles, and a netlist into strips. */
uint32_t worker_of(const struct circuit *circuit, const struct cell *cell, uint32_t workers);

#endif
