#include "cli/commands.h"
#include "cli/fields.h"
#include "cli/study/point.h"
#include "cli/study/study.h"
#include "cli/study/tables.h"

#include <string.h>

enum { MOST_POINTS = 10000 };

static const struct flag flags[] = {
    {"--vary", "KEY=A,B,C", "the values to try for one key; may be repeated, for a grid"},
    {"--repeat", "N", "runs at each point (default 1)"},
    {"--show", "FIELD", "add a field of the result to the table; may be repeated"},
    {"--timeout", "SECONDS", "stop a run that takes longer, and skip its point"},
    {"--csv", NULL, "print a row for each point, with the median of every measure"},
    {0},
};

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

static int read_values(const struct args *args, const char *vary, json_t *values)
{
    for (const char *at = strchr(vary, '='); *at;) {
        size_t length = value_length(++at);
        json_t *value = trimmed(at, length);
        if (!json_string_length(value)) {
            json_decref(value);
            return fail(args, WEFT_BAD_INPUT, "--vary %s: a value is %s", vary,
                        value ? "empty; write \"\" if it is meant to be" : "not UTF-8");
        }
        json_array_append_new(values, unquoted(value));
        at += length;
    }
    return 0;
}

/* `axes` gets an array of values for each key. */
static int read_axis(const struct args *args, const char *vary, json_t *axes)
{
    json_t *key = trimmed(vary, strcspn(vary, "="));
    const char *name = json_string_value(key);
    int status = 0;
    if (!json_string_length(key) || !strchr(vary, '='))
        status = fail(args, WEFT_BAD_INPUT, "--vary needs KEY=A,B,C, not \"%s\"", vary);
    else if (json_object_get(axes, name))
        status = fail(args, WEFT_BAD_INPUT, "--vary names %s twice", name);
    else if (json_object_set_new(axes, name, json_array()) == 0)
        status = read_values(args, vary, json_object_get(axes, name));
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

static int read_axes(const struct args *args, json_t *axes)
{
    for (int i = 0; args_nth(args, "--vary", i); i++)
        if (read_axis(args, args_nth(args, "--vary", i), axes))
            return WEFT_BAD_INPUT;
    if (args->json && args_value(args, "--csv"))
        return fail(args, WEFT_BAD_INPUT, "choose one of --json and --csv");
    if (!json_object_size(axes) && !args_value(args, "--repeat"))
        return fail(args, WEFT_BAD_INPUT, "--vary is missing; see `weft sweep --help`");
    if (json_object_size(axes) > MOST_SETTINGS || grid_size(axes) > MOST_POINTS)
        return fail(args, WEFT_BAD_INPUT,
                    "the grid has %zu keys and %.0f points, and may have at most %d and %d",
                    json_object_size(axes), grid_size(axes), MOST_SETTINGS, MOST_POINTS);
    if (json_object_get(axes, "checkpoint.every") && !json_object_get(axes, "checkpoint.path"))
        return fail(
            args, WEFT_BAD_INPUT,
            "a sweep saves checkpoints only to a file named by --vary checkpoint.path=FILE");
    return 0;
}

/* The last key changes fastest. */
static void add_grid(struct study *study, json_t *axes)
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

static void put_names(const struct args *args, json_t *document, json_t *axes)
{
    json_t *keys = json_array();
    const char *key = NULL;
    json_t *values = NULL;
    json_object_foreach (axes, key, values)
        json_array_append_new(keys, json_string(key));
    json_object_set_new(document, "keys", keys);

    json_t *show = json_array();
    json_t *measured = points_with(document, "median");
    for (int i = 0; args_nth(args, "--show", i); i++) {
        char path[256];
        snprintf(path, sizeof path, "median.%s", args_nth(args, "--show", i));
        if (column_is_used(&(struct column){.path = path}, measured))
            json_array_append_new(show, json_string(args_nth(args, "--show", i)));
        else if (json_array_size(measured) && !args->quiet)
            fprintf(stderr, "weft: warning: no run has the field %s; --csv lists them all\n",
                    args_nth(args, "--show", i));
    }
    json_decref(measured);
    json_object_set_new(document, "show", show);
}

static void print_all_measures(const json_t *document)
{
    static const char *const own[] = {"status", "repeats", "rate_min", "rate_max", "spread"};
    const json_t *points = json_at(document, "points");
    json_t *measures = json_pack("{s:n}", "rate");
    for (size_t i = 0; i < json_array_size(points); i++)
        json_object_update(measures, json_at(json_array_get(points, i), "median"));

    struct columns columns = key_columns(document);
    for (size_t i = 0; i < sizeof own / sizeof *own; i++)
        columns_add(&columns, own[i], "", own[i], AS_TEXT);
    const char *name = NULL;
    json_t *value = NULL;
    json_object_foreach (measures, name, value)
        columns_add(&columns, name, "median.", name, AS_TEXT);
    columns_add(&columns, "reason", "", "reason", AS_TEXT);
    print_csv(columns.items, points);
    columns_free(&columns);
    json_decref(measures);
}

static int sweep_over(const struct args *args, json_t *axes)
{
    struct study study;
    int status = study_open(&study, args);
    if (status)
        return status;
    add_grid(&study, axes);
    study_run_rest(&study, 0);
    json_t *document = study_conclude(&study);
    study_close(&study);
    put_names(args, document, axes);
    if (args_value(args, "--csv"))
        print_all_measures(document);
    else if (!args->json && !args->quiet)
        print_study(document);
    return study_finish(args, document);
}

static int sweep(const struct args *args)
{
    json_t *axes = json_object();
    int status = read_axes(args, axes);
    status = status ? status : sweep_over(args, axes);
    json_decref(axes);
    return status;
}

const struct command sweep_command = {
    .name = "sweep",
    .operand = "[FILE]",
    .max_operands = 1,
    .summary = "Runs a grid of settings, each in its own process.",
    .flags = flags,
    .run = sweep,
};
