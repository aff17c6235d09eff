#include "cli/common/table.h"

#include "cli/common/fields.h"

#include <math.h>
#include <stdlib.h>

void columns_add(struct columns *columns, const char *title, const char *prefix, const char *name,
                 enum style style)
{
    struct column *items = realloc(columns->items, (columns->count + 2) * sizeof *items);
    if (!items) {
        fputs("weft: out of memory\n", stderr);
        exit(EXIT_FAILURE);
    }
    json_t *path = json_sprintf("%s%s", prefix, name);
    columns->texts = columns->texts ? columns->texts : json_array();
    json_array_append_new(columns->texts, path);
    items[columns->count++] = (struct column){title, path ? json_string_value(path) : "", style};
    items[columns->count] = (struct column){0};
    columns->items = items;
}

void columns_free(struct columns *columns)
{
    free(columns->items);
    json_decref(columns->texts);
}

const char *cell_text(const json_t *cell, enum style style, struct formatted *room)
{
    if (json_is_string(cell))
        return json_string_value(cell);
    if (json_is_boolean(cell))
        return json_is_true(cell) ? "true" : "false";
    if (json_is_integer(cell) && style <= AS_NUMBER)
        *room = format_count(json_integer_value(cell));
    else
        *room = format_as(json_is_number(cell) ? json_number_value(cell) : NAN, style);
    return room->text;
}

bool column_is_used(const struct column *column, const json_t *rows)
{
    for (size_t i = 0; i < json_array_size(rows); i++) {
        const json_t *cell = json_at(json_array_get(rows, i), column->path);
        if (cell && !json_is_null(cell))
            return true;
    }
    return false;
}

void print_plain(const char *text, FILE *stream)
{
    for (; *text; text++)
        putc((unsigned char)*text < ' ' || *text == '\x7f' ? ' ' : *text, stream);
}

static int characters(const char *text)
{
    int count = 0;
    for (; *text; text++)
        count += ((unsigned char)*text & 0xc0) != 0x80;
    return count;
}

/* Line 0 holds the titles. */
static const char *text_in_line(const struct column *column, const json_t *rows, size_t line,
                                struct formatted *room)
{
    return line ? cell_text(json_at(json_array_get(rows, line - 1), column->path), column->style,
                            room)
                : column->title;
}

/* 0 for a column that is not shown. */
static int column_width(const struct column *column, const json_t *rows)
{
    int width = 0;
    struct formatted room;
    for (size_t line = 0; line <= json_array_size(rows); line++) {
        int length = characters(text_in_line(column, rows, line, &room));
        width = length > width ? length : width;
    }
    return column_is_used(column, rows) ? width : 0;
}

void print_table(const struct column *columns, const json_t *rows)
{
    size_t count = 0;
    while (columns[count].title)
        count++;
    int *widths = calloc(count + 1, sizeof *widths);
    for (size_t i = 0; widths && i < count; i++)
        widths[i] = column_width(&columns[i], rows);
    for (size_t line = 0; widths && json_array_size(rows) && line <= json_array_size(rows);
         line++) {
        int owed = 0; /* blanks, which are printed only if text follows */
        for (size_t i = 0; i < count; i++) {
            if (!widths[i])
                continue;
            struct formatted room;
            const char *text = text_in_line(&columns[i], rows, line, &room);
            int padding = widths[i] - characters(text);
            printf("%*s", owed + (columns[i].style == AS_TEXT ? 0 : padding), "");
            print_plain(text, stdout);
            owed = 2 + (columns[i].style == AS_TEXT ? padding : 0);
        }
        putchar('\n');
    }
    free(widths);
}
