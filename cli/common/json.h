/* Making and printing JSON. */
#ifndef CLI_COMMON_JSON_H
#define CLI_COMMON_JSON_H

#include <jansson.h>
#include <weft/weft.h>

/* Each gives a new reference. Bytes that are not UTF-8 become U+FFFD. */
json_t *value_to_json(const weft_value *value);
json_t *text_to_json(const char *text);

/* A new reference: null unless the number is finite. */
json_t *number_to_json(double number);

WEFT_PRINTF(2, 3) void append_text(json_t *string, const char *format, ...);

/* A document that a user may store. Its `kind` and `version` tell a later release how to read
 * it. This takes over `members`. */
json_t *document_to_json(const char *kind, json_t *members);
/* One that has only an error to show. */
json_t *error_to_json(const char *kind, const char *message);

/* The fewest significant digits that give this number back. */
int shortest_precision(double real);

/* Prints a document on stdout, and releases it. A setting or seed that a double would change
 * is printed as text. */
void print_json(json_t *document);

#endif
