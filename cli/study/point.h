/* A point of a study: its settings, its runs and its status. */
#ifndef CLI_STUDY_POINT_H
#define CLI_STUDY_POINT_H

#include <jansson.h>
#include <weft/plugin.h>

enum { MOST_SETTINGS = 16 };

struct point_name {
    char text[200];
};

/* "KEY=VALUE KEY=VALUE", cut short if need be. */
struct point_name point_name(const json_t *point);
/* A new array of "KEY=VALUE". */
json_t *point_assignments(const json_t *point);
/* A new string of its values joined by commas, but for the key `except`. */
json_t *point_label(const json_t *point, const char *except, bool with_keys);
/* One of its runs, from the study's document. */
json_t *point_run(const json_t *point, const json_t *study, size_t index);

/* An open point has no status yet. */
bool point_is_open(const json_t *point);
bool point_is(const json_t *point, const char *status);
const json_t *first_point_that(const json_t *points, const char *status);
WEFT_PRINTF(3, 4) void point_end(json_t *point, const char *status, const char *reason, ...);

#endif
