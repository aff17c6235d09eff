#include "cli/table.h"

#include "cli/fields.h"
#include "cli/json.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

struct formatted format_as(double number, enum style style)
{
    struct formatted out = {"-"};
    if (!isfinite(number))
        return out;
    if (style == AS_FIXED && fabs(number) < 0.0005)
        number = 0; /* not -0.000 */
    if (style == AS_RATE)
        return format_rate(number);
    if (style == AS_BYTES)
        return format_bytes(number);
    if (style == AS_SECONDS && number >= 0.01)
        return format_seconds(number);
    if (style == AS_SECONDS)
        snprintf(out.text, sizeof out.text, "%.3g ms", 1000 * number);
    else if (style == AS_PERCENT)
        snprintf(out.text, sizeof out.text, "%.1f%%", 100 * number);
    else if (style == AS_FACTOR || style == AS_FIXED)
        snprintf(out.text, sizeof out.text, "%.*f", style == AS_FIXED ? 3 : 2, number);
    else if (fabs(number) >= 1000 && fabs(number) < 1e15)
        return format_count(llround(number));
    else
        snprintf(out.text, sizeof out.text, "%.5g", number);
    return out;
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

/* ---- For a terminal ---- */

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

/* ---- CSV ---- */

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

void print_csv(const struct column *columns, const json_t *rows)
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
