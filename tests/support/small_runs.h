/* A small run of each built-in model, and the built-in algorithms to try it under. */
#ifndef TESTS_SUPPORT_SMALL_RUNS_H
#define TESTS_SUPPORT_SMALL_RUNS_H

#include "tests/support/support.h"

struct small_run {
    const char *settings; /* its output files are named out.* */
    const char *halfway;
    const char *end;
};

enum { MODELS = 5, ALGORITHMS = 8, DISTRIBUTED_ALGORITHMS = 7 };
extern const struct small_run small_runs[MODELS];
/* The last needs shared memory. */
extern const char *const algorithms[ALGORITHMS];

/* Runs it sequentially, and moves its output files to ./expected. */
const weft_value *run_as_reference(const struct small_run *small);
/* Also removes them. */
void assert_same_output_files(void);

#endif
