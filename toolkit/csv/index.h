/* A hash table from texts to numbers, which finds a column by its name and a row by its key. */
#ifndef TOOLKIT_CSV_INDEX_H
#define TOOLKIT_CSV_INDEX_H

#include <weft/plugin.h>

struct csv_entry {
    const char *text; /* NULL in a free slot */
    uint32_t item;    /* the first that has this text */
    bool repeated;
};

struct csv_index {
    struct csv_entry *slots;
    size_t size;
    bool ignores_case;
};

/* An index with room for `items`. Its slots are set-up memory. */
struct csv_index weft_csv_index_new(weft_setup *setup, size_t items, bool ignores_case);

/* Keeps the pointer, not a copy of the text. */
const struct csv_entry *weft_csv_index_add(struct csv_index *index, const char *text,
                                           uint32_t item);

/* NULL if the text was never added. */
const struct csv_entry *weft_csv_index_find(const struct csv_index *index, const char *text);

#endif
