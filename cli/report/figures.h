/* Writes a page's plots into a folder, as NAME.svg and NAME.csv. */
#ifndef CLI_REPORT_FIGURES_H
#define CLI_REPORT_FIGURES_H

#include "cli/common/args.h"

#include <jansson.h>

/* A figure starts with this, and only such files and their numbers are ever replaced. */
#define FIGURE_MARK "<!-- Drawn by weft report -->\n"

/* Adds each file's path to `written`. Gives 0, or an exit status once the error is reported. */
int write_figures(const struct args *args, const char *folder, const json_t *figures,
                  json_t *written);

#endif
