#ifndef TESTS_TOOLKIT_H
#define TESTS_TOOLKIT_H

#include "tests/support/support.h"

void add_calendar_tests(TCase *tests);
void add_heap_tests(TCase *tests);

#endif
