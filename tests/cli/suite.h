#ifndef TESTS_CLI_SUITE_H
#define TESTS_CLI_SUITE_H

#include "tests/support/support.h"

void add_command_tests(TCase *tests);
void add_check_tests(TCase *tests);
void add_new_tests(TCase *tests);
void add_manual_tests(TCase *tests);
void add_horizon_tests(TCase *tests);
void add_study_tests(TCase *tests);
void add_sweep_tests(TCase *tests);
void add_report_tests(TCase *tests);

#endif
