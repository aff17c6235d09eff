#include "cli/study/intervals.h"

#include "cli/common/fields.h"
#include "cli/common/statistics.h"
#include "cli/study/medians.h"
#include "cli/study/point.h"

#include <string.h>

enum { MOST_ROWS = 48, FEWEST_RESULTS = 3 };

/* A new object: for each path, an array of its numbers. */
static json_t *samples_of(const json_t *point, const json_t *runs, json_t *seen)
{
    const json_t *own = json_at(point, "runs");
    json_t *samples = json_object();
    for (size_t i = 0; i < json_array_size(own); i++) {
        json_t *run = json_array_get(runs, (size_t)json_integer_value(json_array_get(own, i)));
        char seed[64] = "";
        json_dumpb(json_at(run, "config.seed"), seed, sizeof seed - 1, JSON_ENCODE_ANY);
        if (json_at(run, "error") || json_object_get(seen, seed))
            continue;
        json_object_set_new(seen, seed, json_true());
        json_t *measures = measures_of(run);
        const char *path = NULL;
        json_t *value = NULL;
        json_object_foreach (measures, path, value) {
            if (json_is_number(value) && !json_object_get(samples, path))
                json_object_set_new(samples, path, json_array());
            if (json_is_number(value))
                json_array_append(json_object_get(samples, path), value);
        }
        json_decref(measures);
    }
    return samples;
}

void point_add_intervals(json_t *point, const json_t *runs)
{
    json_t *seen = json_object();
    json_t *samples = samples_of(point, runs, seen);
    size_t seeds = json_object_size(seen);
    json_t *parts = json_pack("{s:I, s:{}, s:{}, s:{}, s:{}}", "seeds", (json_int_t)seeds, "mean",
                              "deviation", "ci95", "partial");
    const char *path = NULL;
    json_t *values = NULL;
    json_object_foreach (samples, path, values) {
        struct mean mean = {0};
        for (size_t i = 0; i < json_array_size(values); i++)
            mean_add(&mean, json_number_item(values, i));
        json_object_set_new(json_at(parts, "mean"), path, number_to_json(mean_of(&mean)));
        json_object_set_new(json_at(parts, "deviation"), path,
                            number_to_json(mean_deviation(&mean)));
        json_object_set_new(json_at(parts, "ci95"), path, number_to_json(mean_interval(&mean)));
        if (json_array_size(values) < seeds)
            json_object_set_new(json_at(parts, "partial"), path,
                                json_integer((json_int_t)json_array_size(values)));
    }
    json_object_update_new(point, parts);
    if (seeds > 1)
        json_object_set_new(json_at(point, "median"), "digest", json_null());
    json_decref(samples);
    json_decref(seen);
}

/* Of a histogram, a tally or a level, only the mean is. */
static bool is_chief(const json_t *medians, const char *path)
{
    if (strncmp(path, "model.", 6) != 0 || !json_is_number(json_object_get(medians, path)))
        return false;
    json_t *mean = json_sprintf("%.*s.mean", (int)(strrchr(path, '.') - path), path);
    const char *sibling = mean ? json_string_value(mean) : "";
    bool chief = strcmp(sibling, "model.mean") == 0 || strcmp(sibling, path) == 0 ||
                 !json_object_get(medians, sibling);
    json_decref(mean);
    return chief;
}

json_t *chief_results(const json_t *study, size_t most)
{
    if (json_array_size(json_at(study, "show")))
        return json_copy(json_at(study, "show"));
    json_t *paths = json_array();
    const json_t *finished = first_point_that(json_at(study, "points"), "finished");
    json_t *medians = json_at(finished, "median");
    const char *path = NULL;
    json_t *value = NULL;
    json_object_foreach (medians, path, value)
        if (json_array_size(paths) < most && is_chief(medians, path))
            json_array_append_new(paths, json_string(path));
    return paths;
}

/* A statistic's unit serves for all its measures but the counts. */
const char *unit_of_result(const json_t *run, const char *path)
{
    const char *last = strrchr(path, '.');
    if (last && (strcmp(last, ".count") == 0 || strcmp(last, ".entries") == 0))
        return "";
    for (size_t length = strlen(path); length; length--) {
        const json_t *unit = !path[length] || path[length] == '.'
                                 ? json_object_getn(json_at(run, "model_units"), path, length)
                                 : NULL;
        if (json_is_string(unit))
            return json_string_value(unit);
    }
    return "";
}

static json_t *interval_row(const json_t *study, const json_t *point, const char *path)
{
    const char *name = strncmp(path, "model.", 6) == 0 ? path + 6 : path;
    const char *unit = unit_of_result(point_run(point, study, 0), name);
    const json_t *partial = json_object_get(json_at(point, "partial"), path);
    return json_pack("{s:s, s:O?, s:O?, s:O?, s:O?, s:s*, s:O?}", "result", name, "settings",
                     json_at(point, "settings"), "mean",
                     json_object_get(json_at(point, "mean"), path), "ci95",
                     json_object_get(json_at(point, "ci95"), path), "deviation",
                     json_object_get(json_at(point, "deviation"), path), "unit",
                     *unit ? unit : NULL, "seeds", partial ? partial : json_at(point, "seeds"));
}

json_t *interval_rows(const json_t *study, struct columns *columns)
{
    const json_t *points = json_at(study, "points");
    size_t most = MOST_ROWS / (json_array_size(points) + 1);
    json_t *paths = chief_results(study, most > FEWEST_RESULTS ? most : FEWEST_RESULTS);
    json_t *rows = json_array();
    for (size_t i = 0; i < json_array_size(paths); i++)
        for (size_t at = 0; at < json_array_size(points); at++) {
            const char *path = json_string_value(json_array_get(paths, i));
            if (path && json_object_size(json_at(json_array_get(points, at), "mean")))
                json_array_append_new(rows, interval_row(study, json_array_get(points, at), path));
        }
    json_decref(paths);
    columns_add(columns, "result", "", "result", AS_TEXT);
    const json_t *keys = json_at(study, "keys");
    for (size_t i = 0; json_is_string(json_array_get(keys, i)); i++)
        columns_add(columns, json_string_value(json_array_get(keys, i)), "settings.",
                    json_string_value(json_array_get(keys, i)), AS_TEXT);
    columns_add(columns, "mean", "", "mean", AS_NUMBER);
    columns_add(columns, "\u00b1 95%", "", "ci95", AS_NUMBER);
    columns_add(columns, "deviation", "", "deviation", AS_NUMBER);
    columns_add(columns, "unit", "", "unit", AS_TEXT);
    columns_add(columns, "seeds", "", "seeds", AS_NUMBER);
    return rows;
}
