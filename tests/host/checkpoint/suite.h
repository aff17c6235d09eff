#ifndef TESTS_HOST_CHECKPOINT_SUITE_H
#define TESTS_HOST_CHECKPOINT_SUITE_H

#include "tests/support/support.h"

void add_branch_tests(TCase *tests);
void add_keep_tests(TCase *tests);
void add_resume_tests(TCase *tests);
void add_interrupt_tests(TCase *tests);

#endif
