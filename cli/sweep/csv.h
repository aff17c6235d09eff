/* A sweep for other programs to read. */
#ifndef CLI_SWEEP_CSV_H
#define CLI_SWEEP_CSV_H

#include <jansson.h>

/* A row for each point, with the median of every measure: RFC 4180, with numbers in full. */
void print_csv(const json_t *document);

#endif
