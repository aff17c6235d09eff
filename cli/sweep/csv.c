#include "cli/sweep/csv.h"

#include "cli/common/fields.h"
#include "cli/study/tables.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Quotes do not keep a spreadsheet from running such a cell; a leading apostrophe does. */
static bool looks_like_a_formula(const char *text)
{
    char *end = NULL;
    bool is_number = isfinite(strtod(text, &end)) && !*end;
    text += strspn(text, " ");
    return *text && strchr("=+-@\t\r\n", *text) && !is_number;
}

static void print_csv_text(const char *text)
{
    const char *quote = strpbrk(text, ",;\"\t\r\n") ? "\"" : "";
    printf("%s%s", quote, looks_like_a_formula(text) ? "'" : "");
    for (; *text; text++) {
        if (*text == '"')
            putchar('"');
        putchar(*text);
    }
    fputs(quote, stdout);
}

static void print_csv_cell(const json_t *cell)
{
    if (json_is_string(cell))
        print_csv_text(json_string_value(cell));
    else if (json_is_integer(cell))
        printf("%" JSON_INTEGER_FORMAT, json_integer_value(cell));
    else if (json_is_real(cell))
        printf("%.*g", shortest_precision(json_real_value(cell)), json_real_value(cell));
}

static void print_rows(const struct column *columns, const json_t *rows)
{
    for (size_t line = 0; line <= json_array_size(rows); line++) {
        for (const struct column *column = columns; column->title; column++) {
            if (line)
                print_csv_cell(json_at(json_array_get(rows, line - 1), column->path));
            else
                print_csv_text(column->title);
            putchar(column[1].title ? ',' : '\n');
        }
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
    print_rows(columns.items, points);
    columns_free(&columns);
    json_decref(measures);
}
