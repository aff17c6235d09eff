/* Runs that change their plan. */
#ifndef TESTS_HOST_TUNING_SUITE_H
#define TESTS_HOST_TUNING_SUITE_H

#include "tests/support/support.h"

void add_autotune_tests(TCase *tests);
void add_replan_tests(TCase *tests);
void add_settings_tests(TCase *tests);

/* Of the result's `tuning`. A negative index counts from the end. */
int plan_count(const weft_value *result);
const weft_value *plan_at(const weft_value *result, int index);
/* How many of the plans have this text in the field. */
int plans_with(const weft_value *result, const char *field, const char *words);

#endif
