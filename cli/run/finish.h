/* What `run` and `resume` share. */
#ifndef CLI_RUN_FINISH_H
#define CLI_RUN_FINISH_H

#include "cli/common/args.h"

/* Runs, prints the summary or JSON and any error, frees, and gives the exit status. */
int finish_run(const struct args *args, weft_sim *sim);

#endif
