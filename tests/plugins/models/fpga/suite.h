#ifndef TESTS_PLUGINS_MODELS_FPGA_SUITE_H
#define TESTS_PLUGINS_MODELS_FPGA_SUITE_H

#include "tests/support/support.h"

#include <stdio.h>

/* Runs c.blif on v.txt into o.txt, sequentially unless later settings say otherwise. */
#define FILES "model=fpga sync=sequential fpga.netlist=c.blif fpga.vectors=v.txt fpga.outputs=o.txt"

/* Writes both files, and runs them. */
const weft_value *simulate(const char *blif, const char *vectors, const char *settings);

void add_blif_tests(TCase *tests);
void add_icarus_tests(TCase *tests);
void add_timing_tests(TCase *tests);
void add_fabric_tests(TCase *tests);

#endif
