/* How cells behave: the model's callbacks. */
#ifndef FPGA_CELLS_H
#define FPGA_CELLS_H

#include "fpga.h"

size_t cell_state_size(const void *shared, weft_id id);
void cell_init(weft_lp *lp, void *state);
void cell_prefetch(const void *shared, const weft_event *event);
void cell_event(weft_lp *lp, void *state, const weft_event *event);
void cell_finish(weft_lp *lp, void *state);

/* The value of a LUT while every net has its initial value. */
bool lut_initial_value(const struct circuit *circuit, const struct cell *cell);

#endif
