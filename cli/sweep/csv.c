#include "cli/sweep/csv.h"

#include "cli/common/csv.h"
#include "cli/common/fields.h"
#include "cli/study/tables.h"

static void print_rows(const struct column *columns, const json_t *rows)
{
    for (size_t line = 0; line <= json_array_size(rows); line++) {
        for (const struct column *column = columns; column->title; column++) {
            if (line)
                csv_cell(stdout, json_at(json_array_get(rows, line - 1), column->path));
            else
                csv_text(stdout, column->title);
            putchar(column[1].title ? ',' : '\n');
        }
    }
}

/* `titles` keeps the columns' text. */
static void add_interval_columns(struct columns *columns, json_t *measures, json_t *titles)
{
    static const char *const parts[] = {"mean", "deviation", "ci95"};
    columns_add(columns, "seeds", "", "seeds", AS_TEXT);
    const char *name = NULL;
    json_t *value = NULL;
    json_object_foreach (measures, name, value)
        for (size_t i = 0; json_is_number(value) && i < sizeof parts / sizeof *parts; i++) {
            json_t *title = json_sprintf("%s.%s", parts[i], name);
            if (json_array_append_new(titles, title) == 0)
                columns_add(columns, json_string_value(title), "", json_string_value(title),
                            AS_TEXT);
        }
}

void print_csv(const json_t *document)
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
    if (json_at(document, "shared"))
        columns_add(&columns, "shared", "", "shared", AS_TEXT);
    json_t *titles = json_array();
    if (json_at(document, "seeds"))
        add_interval_columns(&columns, measures, titles);
    print_rows(columns.items, points);
    columns_free(&columns);
    json_decref(titles);
    json_decref(measures);
}
