/* Tables, whose rows are the objects of a JSON array. */
#ifndef CLI_COMMON_TABLE_H
#define CLI_COMMON_TABLE_H

#include "cli/common/format.h"

#include <jansson.h>
#include <stdbool.h>
#include <stdio.h>

/* An array of columns ends with {0}. */
struct column {
    const char *title;
    const char *path; /* of the cell in its row */
    enum style style;
};

/* Columns that own their text. */
struct columns {
    struct column *items;
    size_t count;
    json_t *texts;
};

/* The cell's path is `prefix` and then `name`. */
void columns_add(struct columns *columns, const char *title, const char *prefix, const char *name,
                 enum style style);
void columns_free(struct columns *columns);

/* The text lasts as long as `cell` and `room` do. */
const char *cell_text(const json_t *cell, enum style style, struct formatted *room);
/* Whether any row has a value there. Other columns are not shown. */
bool column_is_used(const struct column *column, const json_t *rows);

/* Control characters become blanks, so that text cannot steer a terminal. */
void print_plain(const char *text, FILE *stream);
void print_table(const struct column *columns, const json_t *rows);

#endif
