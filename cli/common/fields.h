/* Reading results as JSON. One may come from a file, so every function accepts NULL and
 * members of any type. */
#ifndef CLI_COMMON_FIELDS_H
#define CLI_COMMON_FIELDS_H

#include "cli/common/format.h"
#include "cli/common/json.h"

/* A member by its path, such as "events.committed": borrowed, or NULL. As text, "" if it is none.
 * The last name in the path may itself hold dots. */
json_t *json_at(const json_t *json, const char *path);
const char *json_text_at(const json_t *json, const char *path);
bool json_text_is(const json_t *json, const char *path, const char *text);
/* 0 unless it is an integer. */
int64_t json_integer_at(const json_t *json, const char *path);
/* NaN unless it is a number, or a large integer that was written as text. */
double json_number_at(const json_t *object, const char *path);
double json_number_item(const json_t *array, size_t index);

/* The name of the plugin that a key such as "config.model" chooses, by name or by path. */
struct formatted plugin_name(const json_t *result, const char *key);

/* Whether this member is a histogram's bins, which are for plots. */
bool is_bins(const char *name, const json_t *member);
/* A new string: the path of a member of what is at `path`, which is "" for the top. */
json_t *path_below(const char *path, const char *name);

/* Adds each number, text and boolean of `json` to `leaves`, named by `path` and its own path.
 * It leaves out arrays and histograms' bins. */
void add_leaves(json_t *leaves, const char *path, json_t *json);

#endif
