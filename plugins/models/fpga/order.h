/* Sorts cells so that each comes after those whose changes pass through it. */
#ifndef FPGA_ORDER_H
#define FPGA_ORDER_H

#include "circuit.h"

/* Which storage cells let changes through. */
enum phase { ALL_CLOSED, CLOCKS_LOW, CLOCKS_HIGH };

/* Whether a change at this pin can change the cell's net with no clock edge between. */
bool passes_through(const struct circuit *circuit, const struct cell *cell, uint32_t pin,
                    enum phase phase);

/* Every cell once, in set-up memory. A loop through storage is cut there. A loop of LUTs
 * refuses the run, and gives NULL. Needs the wires. */
uint32_t *cells_in_order(weft_setup *setup, const struct circuit *circuit, enum phase phase);

#endif
