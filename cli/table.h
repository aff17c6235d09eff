/* Tables, whose rows are the objects of a JSON array. */
#ifndef CLI_TABLE_H
#define CLI_TABLE_H

#include "cli/format.h"

#include <jansson.h>
#include <stdbool.h>
#include <stdio.h>

/* How a number is shown. Text is always shown as it is. */
enum style { AS_TEXT, AS_NUMBER, AS_FIXED, AS_RATE, AS_BYTES, AS_SECONDS, AS_PERCENT, AS_FACTOR };

/* An array of columns ends with {0}. */
struct column {
    const char *title;
    const char *path; /* of the cell in its row */
    enum style style;
};

struct formatted format_as(double number, enum style style);
/* The text lasts as long as `cell` and `room` do. */
const char *cell_text(const json_t *cell, enum style style, struct formatted *room);
/* Whether any row has a value there. Other columns are not shown. */
bool column_is_used(const struct column *column, const json_t *rows);

/* Control characters become blanks, so that text cannot steer a terminal. */
void print_plain(const char *text, FILE *stream);
void print_table(const struct column *columns, const json_t *rows);
/* RFC 4180, with numbers in full. */
void print_csv(const struct column *columns, const json_t *rows);

#endif
