/* The grid that --vary describes. */
#ifndef CLI_SWEEP_GRID_H
#define CLI_SWEEP_GRID_H

#include "cli/study/study.h"

/* Gives `axes` an array of values for each key. Gives 0, or an exit status once the error is
 * reported. */
int read_axes(const struct study *study, json_t *axes);
/* Adds a point for each choice of values. The last key changes fastest. */
void add_grid(struct study *study, json_t *axes);

#endif
