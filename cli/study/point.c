#include "cli/study/point.h"

#include "cli/common/fields.h"

#include <string.h>

json_t *point_assignments(const json_t *point)
{
    json_t *assignments = json_array();
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach (json_at(point, "settings"), key, value)
        json_array_append_new(
            assignments,
            json_sprintf("%s=%s", key, json_is_string(value) ? json_string_value(value) : ""));
    return assignments;
}

struct point_name point_name(const json_t *point)
{
    struct point_name name = {""};
    json_t *assignments = point_assignments(point);
    size_t length = 0;
    for (size_t i = 0; i < json_array_size(assignments) && length < sizeof name.text; i++)
        length += (size_t)snprintf(name.text + length, sizeof name.text - length, "%s%s",
                                   i ? " " : "", json_string_value(json_array_get(assignments, i)));
    json_decref(assignments);
    /* Cut between two characters. */
    for (size_t end = sizeof name.text - 1;
         length >= sizeof name.text && name.text[end - 1] & 0x80;)
        name.text[--end] = '\0';
    return name;
}

json_t *point_label(const json_t *point, const char *except, bool with_keys)
{
    json_t *label = json_string("");
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach (json_at(point, "settings"), key, value) {
        if (!json_is_string(value) || strcmp(key, except) == 0)
            continue;
        append_text(label, "%s%s%s%s", json_string_length(label) ? ", " : "", with_keys ? key : "",
                    with_keys ? "=" : "", json_string_value(value));
    }
    return label;
}

json_t *point_run(const json_t *point, const json_t *study, size_t index)
{
    const json_t *place = json_array_get(json_at(point, "runs"), index);
    return place ? json_array_get(json_at(study, "runs"), (size_t)json_integer_value(place)) : NULL;
}

bool point_is(const json_t *point, const char *status)
{
    return json_text_is(point, "status", status);
}

bool point_is_open(const json_t *point)
{
    return point_is(point, "");
}

const json_t *first_point_that(const json_t *points, const char *status)
{
    for (size_t i = 0; i < json_array_size(points); i++)
        if (point_is(json_array_get(points, i), status))
            return json_array_get(points, i);
    return NULL;
}

void point_end(json_t *point, const char *status, const char *reason, ...)
{
    char text[4096];
    va_list values;
    va_start(values, reason);
    vsnprintf(text, sizeof text, reason, values);
    va_end(values);
    json_object_set_new(point, "status", json_string(status));
    json_object_set_new(point, "reason", text_to_json(text));
}
