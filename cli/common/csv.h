/* Cells of a CSV file. A spreadsheet takes none of them for a formula. */
#ifndef CLI_COMMON_CSV_H
#define CLI_COMMON_CSV_H

#include <jansson.h>

void csv_text(FILE *out, const char *text);
/* Text, a number or true. Anything else leaves the cell empty. */
void csv_cell(FILE *out, const json_t *cell);

#endif
