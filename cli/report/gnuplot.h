#ifndef CLI_REPORT_GNUPLOT_H
#define CLI_REPORT_GNUPLOT_H

#include <stddef.h>

/* What gnuplot prints for this script, to be freed; or NULL, with the reason in `error`. */
char *gnuplot_run(const char *script, char *error, size_t size);

#endif
