/* Decides when LPs should move, and in how many stripes they are dealt out (see toolkit/balance.h).
 * Time that the workers waste counts as a debt, and LPs move once that exceeds what a move costs.
 * Each move is a trial. One that gains nothing makes the next wait four times as long. */
#ifndef PLUGINS_POLICY_AUTOTUNE_SPREAD_H
#define PLUGINS_POLICY_AUTOTUNE_SPREAD_H

#include "meter.h"

struct spread {
    uint32_t stripes; /* 0 leaves the LPs where the partition plugin put them */
    uint32_t failed;  /* the stripes of the last move, if it gained nothing */
    double debt;
    double since_move;
    /* By whether the imbalance shows. Load that moves within one reading only shows as waste. */
    double patience[2];
    bool showed;
    double coarser_after; /* so long after a move, fewer stripes get a trial */
};

#define SPREAD_START                                                                               \
    {                                                                                              \
        .patience = { 8, 1 }                                                                       \
    }

/* Takes the holder's latest reading. */
void spread_watch(struct spread *spread, const struct reading *reading);
/* Whether LPs should move now, at this cost in nanoseconds. If so, sets `stripes`. */
bool spread_is_due(struct spread *spread, const struct reading *usual, double cost,
                   uint32_t lps_per_worker, uint32_t *stripes);
/* Takes the result of a move to so many stripes. */
void spread_judge(struct spread *spread, uint32_t stripes, bool gained);

static inline bool is_imbalanced(const struct reading *reading)
{
    return reading->imbalance > 1.1 && reading->waiting < 0.25;
}

#endif
