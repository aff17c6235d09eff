#ifndef TESTS_PLUGINS_GVT_SUITE_H
#define TESTS_PLUGINS_GVT_SUITE_H

#include "tests/support/support.h"

enum { PLUGINS = 5 };
extern const char *const plugins[PLUGINS];

void add_directed_tests(TCase *tests);
void add_safety_tests(TCase *tests);
void add_study_tests(TCase *tests);

#endif
