#include "cli/fields.h"

#include <math.h>
#include <string.h>

static double number_of(const json_t *json)
{
    return json_is_number(json) ? json_number_value(json) : NAN;
}

double json_number_at(const json_t *object, const char *path)
{
    return number_of(json_at(object, path));
}

double json_number_item(const json_t *array, size_t index)
{
    return number_of(json_array_get(array, index));
}

void add_leaves(json_t *leaves, const char *path, json_t *json)
{
    if (*path && (json_is_number(json) || json_is_string(json) || json_is_boolean(json)))
        json_object_set(leaves, path, json);
    const char *name = NULL;
    json_t *member = NULL;
    json_object_foreach (json, name, member) {
        json_t *inner = json_sprintf("%s%s%s", path, *path ? "." : "", name);
        if (inner && !(strcmp(name, "bins") == 0 && json_at(member, "counts")))
            add_leaves(leaves, json_string_value(inner), member);
        json_decref(inner);
    }
}

json_t *number_to_json(double number)
{
    return isfinite(number) ? json_real(number) : json_null();
}

void append_text(json_t *string, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    json_t *more = json_vsprintf(format, values);
    va_end(values);
    json_t *whole =
        more ? json_sprintf("%s%s", json_string_value(string), json_string_value(more)) : NULL;
    json_string_set(string, json_string_value(whole));
    json_decref(whole);
    json_decref(more);
}
