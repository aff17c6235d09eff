#ifndef TESTS_KERNEL_SUITE_H
#define TESTS_KERNEL_SUITE_H

#include "tests/support/support.h"

void add_answers_tests(TCase *tests);
void add_model_api_tests(TCase *tests);
void add_growth_tests(TCase *tests);
void add_memory_tests(TCase *tests);

#endif
