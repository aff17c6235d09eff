#ifndef TESTS_TOOLKIT_SUITE_H
#define TESTS_TOOLKIT_SUITE_H

#include "tests/support/support.h"

void add_random_tests(TCase *tests);
void add_binomial_tests(TCase *tests);
void add_discrete_tests(TCase *tests);
void add_balance_tests(TCase *tests);
void add_calendar_tests(TCase *tests);
void add_heap_tests(TCase *tests);
void add_text_tests(TCase *tests);
void add_csv_tests(TCase *tests);

#endif
