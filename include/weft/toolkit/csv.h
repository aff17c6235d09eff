/* Reads a table from a CSV file during set-up. The first row names the columns.
 *
 *     weft_csv *csv = weft_csv_read(setup, path);
 *     double *rates = weft_setup_alloc(setup, csv->rows, sizeof *rates);
 *     for (uint32_t row = 0; row < csv->rows; row++)
 *         rates[row] = weft_csv_real(csv, row, "rate", 0, 1000);
 *
 * A model needs no error handling of its own. A fault refuses the run with the file, the line
 * and the column. `rows` then becomes 0, so loops end, and every call gives a harmless value:
 * "", false, row 0 from weft_csv_reference, or the number in range that is nearest to 0.
 *
 * The separator is the comma, semicolon or tab that the header has most of, or the one that a
 * first line such as "sep=;" names. Fields may be quoted, and lose the blanks at their ends.
 * Rows with only empty fields are skipped, and a short row ends in empty fields. */
#ifndef WEFT_TOOLKIT_CSV_H
#define WEFT_TOOLKIT_CSV_H

#include <weft/plugin.h>

/* Only weft_csv_read makes one, and it cannot be copied. */
typedef struct weft_csv {
    uint32_t rows; /* below the header; they are numbered from 0 */
    bool failed;   /* this table has refused the run */
} weft_csv;

#define WEFT_CSV_NONE UINT32_MAX

/* Reads the whole file into set-up memory. It never gives NULL. */
WEFT_EXTERN weft_csv *weft_csv_read(weft_setup *setup, const char *path);

/* Frees a table early, with the texts that it gave. */
WEFT_EXTERN void weft_csv_free(weft_csv *csv);

/* Says whether the header names this column. In every call, a column's name matches whatever
 * the case of its ASCII letters, and asking for a name that two columns have refuses the run. */
WEFT_EXTERN bool weft_csv_has(weft_csv *csv, const char *column);

/* Each gives a field, and refuses the run if the column is missing or the field is empty.
 *
 * A number is decimal, from `min` to `max`, and has no thousands separator. It may have a
 * decimal comma unless commas separate the fields. Where "1,234" or "1.234" could mean 1234, it
 * is refused, unless the column's other numbers show that its mark is the decimal one. */
WEFT_EXTERN const char *weft_csv_text(weft_csv *csv, size_t row, const char *column);
WEFT_EXTERN double weft_csv_real(weft_csv *csv, size_t row, const char *column, double min,
                                 double max);
WEFT_EXTERN int64_t weft_csv_integer(weft_csv *csv, size_t row, const char *column, int64_t min,
                                     int64_t max);

/* The same, but a missing column or an empty field gives `fallback`, which may be out of range. */
WEFT_EXTERN const char *weft_csv_text_or(weft_csv *csv, size_t row, const char *column,
                                         const char *fallback);
WEFT_EXTERN double weft_csv_real_or(weft_csv *csv, size_t row, const char *column, double min,
                                    double max, double fallback);
WEFT_EXTERN int64_t weft_csv_integer_or(weft_csv *csv, size_t row, const char *column, int64_t min,
                                        int64_t max, int64_t fallback);

/* Gives the row whose field in `column` is exactly `text`, or WEFT_CSV_NONE, as it does after a
 * fault. It refuses the run if any two rows have the same text there; empty fields do not count.
 * The first call indexes the column, and later ones take constant time. */
WEFT_EXTERN uint32_t weft_csv_find(weft_csv *csv, const char *column, const char *text);

/* Reads a field that names a row of `target`, which may be `csv` itself, and gives that row. A
 * name that is not in the target's column `key` refuses the run. */
WEFT_EXTERN uint32_t weft_csv_reference(weft_csv *csv, size_t row, const char *column,
                                        weft_csv *target, const char *key);

/* Refuses the run with "FILE:LINE: message", and gives NULL for `setup` to return. The line is
 * the row's first, or the header's if there is no such row. Print fields as "%.80s": they may
 * have any length. */
WEFT_EXTERN WEFT_PRINTF(3, 4) void *weft_csv_refuse(weft_csv *csv, size_t row, const char *format,
                                                    ...);

#endif
