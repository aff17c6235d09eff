/* The sync and GVT pairs that a comparison tries. */
#ifndef CLI_COMPARE_PAIRS_H
#define CLI_COMPARE_PAIRS_H

#include "cli/study/study.h"

/* Adds a point for the sequential run, then one for each pair among the plugins found or named
 * by a path in the config. A point is `ranked` unless it is another protocol of one worker.
 * Gives 0, or an exit status once the error is reported. */
int add_pairs(struct study *study);

#endif
