/* Reads the JSON document that a command printed. */
#ifndef TESTS_SUPPORT_DOCUMENT_H
#define TESTS_SUPPORT_DOCUMENT_H

#include "tests/support/support.h"

/* A path is names and indices joined by slashes. Each fails the test if nothing is there. */
WEFT_PRINTF(2, 3) json_t *at(const json_t *json, const char *path, ...);
#define number(json, ...) json_number_value(at(json, __VA_ARGS__))
#define string(json, ...) json_string_value(at(json, __VA_ARGS__))
#define length(json, ...) json_array_size(at(json, __VA_ARGS__))

/* Fails the test unless the command had this exit status. */
struct outcome expect(int status, struct outcome outcome);

#endif
