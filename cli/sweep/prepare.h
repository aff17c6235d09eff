/* What a sweep settles before anything runs: its keys, first seed, files and shares of the machine.
 */
#ifndef CLI_SWEEP_PREPARE_H
#define CLI_SWEEP_PREPARE_H

#include "cli/study/study.h"

/* For a study that has its points. Gives 0, or an exit status once the error is reported. */
int prepare_sweep(struct study *study, const json_t *axes);

#endif
