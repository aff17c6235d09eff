#include "cli/sweep/grid.h"

#include "cli/common/fields.h"
#include "cli/study/point.h"
#include "cli/sweep/range.h"

#include <string.h>

enum { MOST_POINTS = 10000 };

/* Without the blanks around it. NULL unless it is UTF-8. */
static json_t *trimmed(const char *text, size_t length)
{
    for (; length && *text == ' '; length--)
        text++;
    while (length && text[length - 1] == ' ')
        length--;
    return json_stringn(text, length);
}

/* A value in double quotes may hold commas. */
static size_t value_length(const char *text)
{
    size_t blanks = strspn(text, " ");
    const char *closing = text[blanks] == '"' ? strchr(text + blanks + 1, '"') : NULL;
    const char *from = closing ? closing : text;
    return (size_t)(from - text) + strcspn(from, ",");
}

static json_t *unquoted(json_t *value)
{
    const char *text = json_string_value(value);
    size_t length = json_string_length(value);
    if (length > 1 && text[0] == '"' && text[length - 1] == '"')
        json_string_setn(value, text + 1, length - 2);
    return value;
}

/* A text option may have a value that looks like a range. */
static bool takes_text(weft_sim *sim, const char *key)
{
    json_t *plugins = value_to_json(weft_plugins(sim, NULL));
    bool text = false;
    for (size_t i = 0; i < json_array_size(plugins); i++) {
        const char *group = json_text_at(json_array_get(plugins, i), "name");
        const json_t *options = json_at(json_array_get(plugins, i), "options");
        size_t length = strlen(group);
        for (size_t at = 0; strncmp(key, group, length) == 0 && key[length] == '.' &&
                            at < json_array_size(options);
             at++)
            text |= json_text_is(json_array_get(options, at), "name", key + length + 1) &&
                    json_text_is(json_array_get(options, at), "type", "text");
    }
    json_decref(plugins);
    return text;
}

static int read_values(const struct study *study, const char *key, const char *vary, json_t *values)
{
    const struct args *args = study->args;
    for (const char *at = strchr(vary, '='); *at;) {
        size_t length = value_length(++at);
        json_t *value = trimmed(at, length);
        if (!json_string_length(value)) {
            json_decref(value);
            return fail(args, WEFT_BAD_INPUT, "--vary %s: a value is %s", vary,
                        value ? "empty; write \"\" if it is meant to be" : "not UTF-8");
        }
        const char *fault = NULL;
        if (is_range(json_string_value(value)) && !takes_text(study->sim, key))
            fault = range_expand(json_string_value(value), MOST_POINTS, values);
        else
            json_array_append(values, unquoted(value));
        json_decref(value);
        if (fault)
            return fail(args, WEFT_BAD_INPUT, "--vary %s: a range %s", vary, fault);
        at += length;
    }
    return 0;
}

/* `axes` gets an array of values for each key. */
static int read_axis(const struct study *study, const char *vary, json_t *axes)
{
    const struct args *args = study->args;
    json_t *key = trimmed(vary, strcspn(vary, "="));
    const char *name = json_string_value(key);
    int status = 0;
    if (!json_string_length(key) || !strchr(vary, '='))
        status = fail(args, WEFT_BAD_INPUT, "--vary needs KEY=A,B,C, not \"%s\"", vary);
    else if (json_object_get(axes, name))
        status = fail(args, WEFT_BAD_INPUT, "--vary names %s twice", name);
    else if (json_object_set_new(axes, name, json_array()) == 0)
        status = read_values(study, name, vary, json_object_get(axes, name));
    json_decref(key);
    return status;
}

static double grid_size(json_t *axes)
{
    double size = 1;
    const char *key = NULL;
    json_t *values = NULL;
    json_object_foreach (axes, key, values)
        size *= (double)json_array_size(values);
    return size;
}

int read_axes(const struct study *study, json_t *axes)
{
    const struct args *args = study->args;
    const char *saves = weft_given(study->sim, "checkpoint.path");
    for (int i = 0; args_nth(args, "--vary", i); i++)
        if (read_axis(study, args_nth(args, "--vary", i), axes))
            return WEFT_BAD_INPUT;
    if (!json_object_size(axes) && !args_value(args, "--repeat") && !args_value(args, "--seeds"))
        return fail_for_lack_of(args, "--vary");
    if (json_object_get(axes, "seed") && args_value(args, "--seeds"))
        return fail(args, WEFT_BAD_INPUT, "choose one of --seeds and --vary seed");
    if (json_object_size(axes) > MOST_SETTINGS || grid_size(axes) > MOST_POINTS)
        return fail(args, WEFT_BAD_INPUT,
                    "the grid has %zu keys and %.0f points, and may have at most %d and %d",
                    json_object_size(axes), grid_size(axes), MOST_SETTINGS, MOST_POINTS);
    if (json_object_get(axes, "checkpoint.every") && !json_object_get(axes, "checkpoint.path") &&
        !(saves && strchr(saves, '{')))
        return fail(
            args, WEFT_BAD_INPUT,
            "a sweep saves checkpoints only to a file named by --vary checkpoint.path=FILE");
    return 0;
}

void add_grid(struct study *study, json_t *axes)
{
    size_t size = (size_t)grid_size(axes);
    for (size_t i = 0; i < size; i++) {
        json_t *settings = json_object();
        size_t period = size;
        const char *key = NULL;
        json_t *values = NULL;
        json_object_foreach (axes, key, values) {
            size_t count = json_array_size(values);
            period /= count;
            json_object_set(settings, key, json_array_get(values, i / period % count));
        }
        study_add(study, settings);
    }
}
