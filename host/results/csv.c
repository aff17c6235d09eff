/* Quotes cells as RFC 4180 does. */
#include "host/results/csv.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static void put(const struct csv_row *row, const char *bytes, size_t size)
{
    files_write(row->files, row->stream - 1, bytes, size);
}

static void begin_cell(struct csv_row *row)
{
    put(row, ",", row->started);
    row->started = true;
}

void csv_text(struct csv_row *row, const char *text)
{
    const char *first = text + strspn(text, " ");
    bool quoted = strpbrk(text, ",;\"\t\r\n") != NULL;
    begin_cell(row);
    put(row, "\"", quoted);
    put(row, "'", *first && strchr("=+-@\t\r\n", *first));
    for (; *text; text++) {
        put(row, "\"", *text == '"');
        put(row, text, 1);
    }
    put(row, "\"", quoted);
}

void csv_number(struct csv_row *row, double number)
{
    char text[32] = "";
    for (int digits = 15; isfinite(number) && digits <= 17; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, number);
        if (strtod(text, NULL) == number)
            break;
    }
    begin_cell(row);
    put(row, text, strlen(text));
}

void csv_end_row(struct csv_row *row)
{
    put(row, "\n", 1);
    row->started = false;
}
