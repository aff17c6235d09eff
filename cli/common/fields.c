#include "cli/common/fields.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

json_t *json_at(const json_t *json, const char *path)
{
    char name[256];
    size_t length = strcspn(path, ".");
    snprintf(name, sizeof name, "%.*s", (int)length, path);
    json_t *whole = json_object_get(json, path);
    const json_t *member = whole || !path[length] ? NULL : json_object_get(json, name);
    return member ? json_at(member, path + length + 1) : whole;
}

const char *json_text_at(const json_t *json, const char *path)
{
    const char *text = json_string_value(json_at(json, path));
    return text ? text : "";
}

bool json_text_is(const json_t *json, const char *path, const char *text)
{
    return strcmp(json_text_at(json, path), text) == 0;
}

int64_t json_integer_at(const json_t *json, const char *path)
{
    return json_integer_value(json_at(json, path));
}

/* An integer past 2^53, which has at least 16 digits, may have been written as text. */
static double number_of(const json_t *json)
{
    if (json_is_number(json))
        return json_number_value(json);
    const char *text = json_is_string(json) ? json_string_value(json) : "";
    const char *digits = text + (*text == '-');
    size_t length = strspn(digits, "0123456789");
    return length >= 16 && !digits[length] ? strtod(text, NULL) : (double)NAN;
}

double json_number_at(const json_t *object, const char *path)
{
    return number_of(json_at(object, path));
}

double json_number_item(const json_t *array, size_t index)
{
    return number_of(json_array_get(array, index));
}

struct formatted plugin_name(const json_t *result, const char *key)
{
    const char *file = basename(json_text_at(result, key));
    struct formatted name;
    snprintf(name.text, sizeof name.text, "%.*s", (int)strcspn(file, "."), file);
    return name;
}

bool is_bins(const char *name, const json_t *member)
{
    return strcmp(name, "bins") == 0 && json_at(member, "counts");
}

json_t *path_below(const char *path, const char *name)
{
    return json_sprintf("%s%s%s", path, *path ? "." : "", name);
}

void add_leaves(json_t *leaves, const char *path, json_t *json)
{
    if (*path && (json_is_number(json) || json_is_string(json) || json_is_boolean(json)))
        json_object_set(leaves, path, json);
    const char *name = NULL;
    json_t *member = NULL;
    json_object_foreach (json, name, member) {
        json_t *inner = path_below(path, name);
        if (inner && !is_bins(name, member))
            add_leaves(leaves, json_string_value(inner), member);
        json_decref(inner);
    }
}
