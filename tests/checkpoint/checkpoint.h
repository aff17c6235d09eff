#ifndef TESTS_CHECKPOINT_H
#define TESTS_CHECKPOINT_H

#include "tests/support/support.h"

void add_interrupt_tests(TCase *tests);

#endif
