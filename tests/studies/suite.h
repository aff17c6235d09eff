#ifndef TESTS_STUDIES_SUITE_H
#define TESTS_STUDIES_SUITE_H

#include "tests/support/support.h"

void add_horizon_tests(TCase *tests);
void add_study_tests(TCase *tests);
void add_report_tests(TCase *tests);
void add_released_tests(TCase *tests); /* in tests/released */

/* A path is names and indices joined by slashes. Each fails the test if nothing is there. */
WEFT_PRINTF(2, 3) json_t *at(const json_t *json, const char *path, ...);
#define number(json, ...) json_number_value(at(json, __VA_ARGS__))
#define string(json, ...) json_string_value(at(json, __VA_ARGS__))
#define length(json, ...) json_array_size(at(json, __VA_ARGS__))

/* Fails the test unless the command had this exit status. */
struct outcome expect(int status, struct outcome outcome);

/* Puts a test plugin, such as "support/config/probe", where a.cfg finds it. */
void offer_plugin(const char *name);

#endif
