/* Working with results as JSON. One may come from a file, so every function accepts NULL and
 * members of any type. */
#ifndef CLI_FIELDS_H
#define CLI_FIELDS_H

#include "cli/json.h"

/* NaN unless it is a number. */
double json_number_at(const json_t *object, const char *path);
double json_number_item(const json_t *array, size_t index);

/* A new reference: null unless the number is finite. */
json_t *number_to_json(double number);

/* Adds each number, text and boolean of `json` to `leaves`, named by `path` and its own path.
 * It leaves out arrays and histograms' bins, which are for plots. */
void add_leaves(json_t *leaves, const char *path, json_t *json);

WEFT_PRINTF(2, 3) void append_text(json_t *string, const char *format, ...);

#endif
