/* How long cycles are, and when they begin.
 *
 * In the paper each ceiling is the least of the inputs' last ones plus the worker's
 * shortest path. Cycles then average the least mean path round any loop of workers, but
 * where paths differ, long and short cycles alternate and workers wait in turn. Here
 * every cycle has that mean length, and each worker has its own phase. */
#ifndef ACCUMULATION_RHYTHM_H
#define ACCUMULATION_RHYTHM_H

#include <weft/toolkit/lookahead.h>

/* On each channel, phase[from] + shortest[from] >= phase[to] + length: the window of one
 * cycle lets the receiver begin the next. */
struct rhythm {
    weft_time length;
    weft_time *phase; /* by worker; never above 0 */
};

struct rhythm find_rhythm(weft_setup *setup, const weft_lookahead *lookahead,
                          const weft_time *shortest);

#endif
