/* Decides when LPs should move, and in how many stripes they are dealt out (see toolkit/balance.h).
 * Time that the workers waste counts as a debt, and LPs move once that exceeds what a move costs.
 * Each move is a trial. One that gains nothing makes the next wait four times as long. */
#ifndef PLUGINS_POLICY_AUTOTUNE_SPREAD_H
#define PLUGINS_POLICY_AUTOTUNE_SPREAD_H

#include "meter.h"

struct spread {
    uint32_t stripes; /* 0 leaves the LPs where the partition plugin put them */
    uint32_t failed;  /* the stripes of the last move, if it gained nothing */
    double cut;       /* the share of the links that each stripe cuts */
    double debt;
    double since_move;
    /* By whether the imbalance shows. Load that moves within one reading only shows as waste. */
    double patience[2];
    bool showed;
    double coarser_after; /* so long after a move, fewer stripes get a trial */
};

struct load {
    uint32_t lps_per_worker;
    double event_ns;
};

#define SPREAD_START                                                                               \
    {                                                                                              \
        .patience = { 8, 1 }                                                                       \
    }

/* Takes a reading of the holder, which must be long enough for chance to even out. */
void spread_watch(struct spread *spread, const struct reading *reading);
/* Whether LPs should move now, at this cost in nanoseconds. If so, sets `stripes`. */
bool spread_is_due(struct spread *spread, double cost, struct load load, uint32_t *stripes);
/* The stripes to try when so many have not kept the load even. */
uint32_t spread_finer(const struct spread *spread, uint32_t stripes, struct load load);
/* Takes the factor that a move to so many stripes gained. False if it must be taken back. */
bool spread_judge(struct spread *spread, uint32_t stripes, double gain);

static inline bool is_imbalanced(const struct reading *reading)
{
    return reading->imbalance > 1.15 && reading->waiting < 0.25;
}

#endif
