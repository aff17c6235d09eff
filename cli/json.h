/* Results as JSON. */
#ifndef CLI_JSON_H
#define CLI_JSON_H

#include <jansson.h>
#include <weft/weft.h>

/* Each gives a new reference. Bytes that are not UTF-8 become U+FFFD. */
json_t *value_to_json(const weft_value *value);
json_t *text_to_json(const char *text);

/* The result of a run that has only an error to show. */
json_t *error_to_json(const char *message);

/* A member by its path, such as "events.committed": borrowed, or NULL. As text, "" if it is none.
 * The last name in the path may itself hold dots. */
json_t *json_at(const json_t *json, const char *path);
const char *json_text_at(const json_t *json, const char *path);

/* The fewest significant digits that give this number back. */
int shortest_precision(double real);

/* Prints a document on stdout, and releases it. */
void print_json(json_t *document);

#endif
