/* Inclusive ranges of decimals, such as 1..20 and 0.1..0.9:0.2. */
#ifndef CLI_SWEEP_RANGE_H
#define CLI_SWEEP_RANGE_H

#include <jansson.h>
#include <stdbool.h>

bool is_range(const char *text);
/* Appends each value as text. Gives NULL, or what is wrong with the range. */
const char *range_expand(const char *text, size_t most, json_t *values);

#endif
