/* A CSV file split into records and fields. The grid knows nothing of names or numbers. */
#ifndef TOOLKIT_CSV_GRID_H
#define TOOLKIT_CSV_GRID_H

#include <weft/toolkit/text.h>

/* Only the fields that the file has are stored, so that short records under a wide header take
 * linear space. */
struct csv_record {
    size_t first; /* in the grid's fields */
    uint32_t width;
    uint32_t line;
};

struct csv_grid {
    char separator;
    char **fields; /* they point into the file's contents */
    size_t field_count;
    struct csv_record *records; /* the header comes first, and no record is wider */
    uint32_t record_count;
};

/* Splits a file that was just opened, in place. Unless that refuses the run, there is a header. */
struct csv_grid weft_csv_split(weft_text *file);

static inline const char *csv_field(const struct csv_grid *grid, size_t record, uint32_t column)
{
    const struct csv_record *at = &grid->records[record];
    return column < at->width ? grid->fields[at->first + column] : "";
}

#endif
