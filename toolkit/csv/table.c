/* Finds a table's columns by name, and its rows by number or key. */
#include "table.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

static uint32_t columns_of(const struct csv_table *table)
{
    return table->grid.records->width;
}

static void index_names(struct csv_table *table)
{
    table->names = weft_csv_index_new(table->file.setup, columns_of(table), true);
    for (uint32_t column = 0; column < columns_of(table); column++)
        if (*csv_field(&table->grid, 0, column))
            weft_csv_index_add(&table->names, csv_field(&table->grid, 0, column), column);
}

/* The caller's text may be in a buffer that it uses again for the next table. */
static char *copy_of(weft_setup *setup, const char *text)
{
    size_t size = strlen(text) + 1;
    return memcpy(weft_setup_alloc(setup, size, 1), text, size);
}

weft_csv *weft_csv_read(weft_setup *setup, const char *path)
{
    struct csv_table *table = weft_setup_alloc(setup, 1, sizeof *table);
    table->path = path ? copy_of(setup, path) : NULL;
    if (weft_text_open(&table->file, setup, table->path))
        table->grid = weft_csv_split(&table->file);
    if (!csv_has_failed(table)) {
        table->view.rows = table->grid.record_count - 1;
        index_names(table);
    }
    return &table->view;
}

void weft_csv_free(weft_csv *csv)
{
    if (!csv)
        return;
    struct csv_table *table = csv_table_of(csv);
    weft_setup *setup = table->file.setup;
    for (uint32_t column = 0; table->keys && column < columns_of(table); column++)
        weft_setup_free(setup, table->keys[column].slots);
    weft_setup_free(setup, table->keys);
    weft_setup_free(setup, table->decimal_marks);
    weft_setup_free(setup, table->names.slots);
    weft_setup_free(setup, table->grid.records);
    weft_setup_free(setup, table->grid.fields);
    weft_setup_free(setup, table->file.contents);
    weft_setup_free(setup, table->path);
    weft_setup_free(setup, table);
}

void *weft_csv_refuse(weft_csv *csv, size_t row, const char *format, ...)
{
    struct csv_table *table = csv_table_of(csv);
    if (csv->failed)
        return NULL;
    char message[1024] = "the format of weft_csv_refuse is NULL";
    va_list args;
    va_start(args, format);
    if (format)
        vsnprintf(message, sizeof message, format, args);
    va_end(args);
    uint32_t line = table->grid.records[row < csv->rows ? row + 1 : 0].line;
    weft_text_refuse_at(&table->file, line, "%s", message);
    csv_has_failed(table);
    return NULL;
}

/* Listing the header shows a misspelling, a title above it and a wrong separator alike. */
static void refuse_missing(struct csv_table *table, const char *name)
{
    char names[400] = "";
    size_t used = 0;
    uint32_t column = 0;
    for (; column < columns_of(table) && used < sizeof names - 100; column++)
        used += (size_t)snprintf(names + used, sizeof names - used, "%s\"%.80s\"", used ? ", " : "",
                                 csv_field(&table->grid, 0, column));
    weft_csv_refuse(&table->view, WEFT_CSV_NONE,
                    "there is no column \"%.80s\"; the first row must name the columns, and it "
                    "has %s%s",
                    name, names, column < columns_of(table) ? " and more" : "");
}

static uint32_t column_named(struct csv_table *table, const char *name, bool required)
{
    if (!name)
        weft_csv_refuse(&table->view, WEFT_CSV_NONE, "the name of a column to read is NULL");
    if (!name || table->view.failed)
        return WEFT_CSV_NONE;
    const struct csv_entry *entry = weft_csv_index_find(&table->names, name);
    if (entry && !entry->repeated)
        return entry->item;
    if (entry)
        weft_csv_refuse(&table->view, WEFT_CSV_NONE,
                        "more than one column is named \"%.80s\"; rename or remove the others",
                        name);
    else if (required)
        refuse_missing(table, name);
    return WEFT_CSV_NONE;
}

bool weft_csv_has(weft_csv *csv, const char *column)
{
    return column_named(csv_table_of(csv), column, false) != WEFT_CSV_NONE;
}

uint32_t weft_csv_locate(struct csv_table *table, size_t row, const char *name,
                         const char *expected)
{
    weft_csv *csv = &table->view;
    if (row >= csv->rows)
        weft_csv_refuse(csv, row, "the model asked for row %zu, counted from 0, of %" PRIu32, row,
                        csv->rows);
    uint32_t column = column_named(table, name, expected != NULL);
    if (column == WEFT_CSV_NONE || *csv_field(&table->grid, row + 1, column))
        return column;
    if (expected)
        weft_csv_refuse(csv, row, "column \"%.80s\" is empty; it needs %s", name, expected);
    return WEFT_CSV_NONE;
}

const char *weft_csv_text(weft_csv *csv, size_t row, const char *column)
{
    uint32_t at = weft_csv_locate(csv_table_of(csv), row, column, "a value");
    return at == WEFT_CSV_NONE ? "" : csv_field(&csv_table_of(csv)->grid, row + 1, at);
}

const char *weft_csv_text_or(weft_csv *csv, size_t row, const char *column, const char *fallback)
{
    if (weft_csv_locate(csv_table_of(csv), row, column, NULL) == WEFT_CSV_NONE && !csv->failed)
        return fallback;
    return weft_csv_text(csv, row, column);
}

static struct csv_index index_keys(struct csv_table *table, uint32_t column, const char *name)
{
    struct csv_index keys = weft_csv_index_new(table->file.setup, table->view.rows, false);
    for (uint32_t row = 0; row < table->view.rows; row++) {
        const char *key = csv_field(&table->grid, row + 1, column);
        const struct csv_entry *entry = *key ? weft_csv_index_add(&keys, key, row) : NULL;
        if (entry && entry->repeated)
            weft_csv_refuse(&table->view, row,
                            "column \"%.80s\" has \"%.80s\" on line %" PRIu32
                            " too; each row needs its own",
                            name, key, table->grid.records[entry->item + 1].line);
    }
    return keys;
}

uint32_t weft_csv_find(weft_csv *csv, const char *column, const char *text)
{
    struct csv_table *table = csv_table_of(csv);
    uint32_t at = column_named(table, column, true);
    if (at == WEFT_CSV_NONE)
        return WEFT_CSV_NONE;
    if (!table->keys)
        table->keys = weft_setup_alloc(table->file.setup, columns_of(table), sizeof *table->keys);
    if (!table->keys[at].slots)
        table->keys[at] = index_keys(table, at, column);
    const struct csv_entry *entry = text ? weft_csv_index_find(&table->keys[at], text) : NULL;
    return entry && !csv->failed ? entry->item : WEFT_CSV_NONE;
}

uint32_t weft_csv_reference(weft_csv *csv, size_t row, const char *column, weft_csv *target,
                            const char *key)
{
    const char *text = weft_csv_text(csv, row, column);
    uint32_t found = weft_csv_find(target, key, text);
    if (found != WEFT_CSV_NONE)
        return found;
    if (target->failed)
        weft_csv_refuse(csv, row, "it refers to a table that was refused");
    else
        weft_csv_refuse(csv, row,
                        "column \"%.80s\" is \"%.80s\", which is not in column \"%.80s\" of %s",
                        column, text, key, csv_table_of(target)->file.path);
    return 0;
}
