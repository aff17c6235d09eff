#ifndef TESTS_PLUGINS_SYNC_SUITE_H
#define TESTS_PLUGINS_SYNC_SUITE_H

#include "tests/support/support.h"

void add_protocol_tests(TCase *tests);
void add_cycle_tests(TCase *tests);

#endif
