/* Weft as a third party meets it. One program holds these tests, to save links. */
#ifndef TESTS_OUTSIDE_H
#define TESTS_OUTSIDE_H

#include "tests/support/support.h"

void add_abi_tests(TCase *tests);

#endif
