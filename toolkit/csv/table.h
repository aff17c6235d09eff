/* What lies behind a weft_csv. */
#ifndef TOOLKIT_CSV_TABLE_H
#define TOOLKIT_CSV_TABLE_H

#include "grid.h"
#include "index.h"

#include <weft/toolkit/csv.h>

struct csv_table {
    weft_csv view;
    char *path;
    weft_text file;
    struct csv_grid grid; /* row i is its record i + 1 */
    struct csv_index names;
    /* One for each column, made when first needed. */
    struct csv_index *keys;
    uint8_t *decimal_marks; /* number.c writes these */
};

static inline struct csv_table *csv_table_of(weft_csv *csv)
{
    return (struct csv_table *)csv;
}

/* Shows the model that the file has refused the run, if it has. */
static inline bool csv_has_failed(struct csv_table *table)
{
    if (table->file.failed)
        table->view = (weft_csv){.rows = 0, .failed = true};
    return table->file.failed;
}

/* Gives the column of a field that holds text. Otherwise it gives WEFT_CSV_NONE, and refuses the
 * run if `expected` says what the field must hold. */
uint32_t weft_csv_locate(struct csv_table *table, size_t row, const char *name,
                         const char *expected);

#endif
