/* Writes the host's own CSV files, as streams of the run. */
#ifndef HOST_RESULTS_CSV_H
#define HOST_RESULTS_CSV_H

#include "host/results/files.h"

struct csv_row {
    struct files *files;
    uint32_t stream; /* its handle */
    bool started;
};

/* A spreadsheet will not take it for a formula. */
void csv_text(struct csv_row *row, const char *text);
/* In the fewest digits that read back the same. The cell is empty unless it is finite. */
void csv_number(struct csv_row *row, double number);
void csv_end_row(struct csv_row *row);

#endif
