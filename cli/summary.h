#ifndef CLI_SUMMARY_H
#define CLI_SUMMARY_H

#include <weft/weft.h>

/* Prints a few lines on stdout about a run that did not fail. */
void print_summary(const weft_value *result);

#endif
