#include "cli/study/tables.h"

#include "cli/common/fields.h"
#include "cli/study/intervals.h"
#include "cli/study/point.h"

#include <stdlib.h>

static void add_named(struct columns *columns, const json_t *names, const char *prefix,
                      enum style style)
{
    for (size_t i = 0; i < json_array_size(names); i++) {
        const char *name = json_string_value(json_array_get(names, i));
        if (name)
            columns_add(columns, name, prefix, name, style);
    }
}

struct columns key_columns(const json_t *study)
{
    struct columns columns = {0};
    add_named(&columns, json_at(study, "keys"), "settings.", AS_TEXT);
    return columns;
}

struct columns study_columns(const json_t *study)
{
    struct columns columns = {0};
    columns_add(&columns, "rank", "", "rank", AS_NUMBER);
    add_named(&columns, json_at(study, "keys"), "settings.", AS_TEXT);
    if (json_text_is(study, "kind", "compare"))
        columns_add(&columns, "workers", "median.", "config.workers", AS_NUMBER);
    else
        columns_add(&columns, "plan", "median.", "plan", AS_TEXT);
    columns_add(&columns, json_at(study, "shared") ? "events/s (shared)" : "events/s", "median.",
                "rate", AS_RATE);
    columns_add(&columns, "spread", "", "spread", AS_PERCENT);
    columns_add(&columns, "simulated/s", "median.", "simulated_rate", AS_RATE);
    columns_add(&columns, "speedup", "", "speedup", AS_FACTOR);
    columns_add(&columns, "efficiency", "median.", "efficiency", AS_PERCENT);
    columns_add(&columns, "memory", "median.", "peak_memory", AS_BYTES);
    if (!json_at(study, "seeds"))
        add_named(&columns, json_at(study, "show"), "median.", AS_NUMBER);
    columns_add(&columns, "digest", "median.", "digest", AS_TEXT);
    if (first_point_that(json_at(study, "points"), "failed"))
        columns_add(&columns, "status", "", "status", AS_TEXT);
    return columns;
}

json_t *points_with(const json_t *study, const char *member)
{
    json_t *chosen = json_array();
    const json_t *points = json_at(study, "points");
    for (size_t i = 0; i < json_array_size(points); i++)
        if (json_at(json_array_get(points, i), member))
            json_array_append(chosen, json_array_get(points, i));
    return chosen;
}

json_t *study_remarks(const json_t *study)
{
    json_t *remarks = json_array();
    json_t *simulated = points_with(study, "median.simulated_rate");
    if (json_array_size(simulated))
        json_array_append_new(
            remarks, json_string("Simulated: the workers were scheduled on one thread. events/s is "
                                 "that thread's, and simulated/s is by the virtual clock."));
    json_decref(simulated);
    if (json_at(study, "seeds"))
        json_array_append_new(
            remarks,
            json_string(
                "Results are means over the seeds, with half the width of their 95% interval."));
    if (json_at(study, "shared"))
        json_array_append_new(remarks,
                              json_sprintf("Rates are shared: %.0f runs had the machine at once.",
                                           json_number_at(study, "jobs")));
    if (json_text_is(study, "status", "interrupted"))
        json_array_append_new(remarks,
                              json_sprintf("Interrupted. Runs that had ended by then: %zu.",
                                           json_array_size(json_at(study, "runs"))));
    else if (json_number_at(study, "repeat") > 1)
        json_array_append_new(remarks, json_sprintf("Medians of %.0f runs. The spread is the range "
                                                    "of the rates over their median.",
                                                    json_number_at(study, "repeat")));
    return remarks;
}

json_t *config_lines(json_t *settings)
{
    json_t *lines = json_string("");
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach (settings, key, value) {
        /* libconfig and JSON write numbers and text alike. */
        char *text = json_dumps(value, JSON_ENCODE_ANY);
        append_text(lines, "%s = %s;\n", key, text ? text : "");
        free(text);
    }
    return lines;
}

static void print_intervals(const json_t *study)
{
    struct columns columns = {0};
    json_t *rows = interval_rows(study, &columns);
    print_table(columns.items, rows);
    if (json_array_size(rows))
        putchar('\n');
    columns_free(&columns);
    json_decref(rows);
}

void print_study(const json_t *study)
{
    print_intervals(study);
    json_t *rows = points_with(study, "median");
    json_t *remarks = study_remarks(study);
    struct columns columns = study_columns(study);
    print_table(columns.items, rows);
    const json_t *points = json_at(study, "points");
    for (size_t i = 0; json_array_size(rows) && i < json_array_size(points); i++) {
        const json_t *point = json_array_get(points, i);
        if (!point_is(point, "skipped"))
            continue;
        fputs(point == first_point_that(points, "skipped") ? "\nskipped " : "skipped ", stdout);
        print_plain(point_name(point).text, stdout);
        fputs(": ", stdout);
        print_plain(json_text_at(point, "reason"), stdout);
        putchar('\n');
    }
    for (size_t i = 0; i < json_array_size(remarks); i++)
        printf("%s%s\n", i ? "" : "\n", json_string_value(json_array_get(remarks, i)));
    columns_free(&columns);
    json_decref(remarks);
    json_decref(rows);
}
