#ifndef CLI_RUN_SUMMARY_H
#define CLI_RUN_SUMMARY_H

#include <jansson.h>

/* Prints a few lines on stdout about a run that did not fail. */
void print_summary(const json_t *result);

#endif
