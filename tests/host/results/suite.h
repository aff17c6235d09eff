#ifndef TESTS_HOST_RESULTS_SUITE_H
#define TESTS_HOST_RESULTS_SUITE_H

#include "tests/support/support.h"

/* Settings for the model in tally.c. */
#define TALLY "model=tally sync=sequential "

/* Runs with these settings, and gives the warnings, one to a line. */
const char *warnings_of(const char *settings);

void add_files_tests(TCase *tests);
void add_names_tests(TCase *tests);
void add_null_tests(TCase *tests);
void add_numbers_tests(TCase *tests);
void add_statistics_tests(TCase *tests);

#endif
