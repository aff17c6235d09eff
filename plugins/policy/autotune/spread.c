/* Load that needs a move again soon is moving itself, and gets finer stripes. */
#include "spread.h"

#include <math.h>

/* A move should last for this many times its cost. */
enum { FINER = 4, LASTING = 40 };

static const double tolerated_imbalance = 0.05, tolerated_waste = 0.25;

void spread_watch(struct spread *spread, const struct reading *reading)
{
    double loss = fmax(1 - 1 / reading->imbalance - tolerated_imbalance,
                       1 - reading->useful - tolerated_waste);
    spread->debt = fmax(spread->debt + reading->ns * (reading->waiting < 0.25 ? loss : -1), 0);
    spread->since_move += reading->ns;
}

static uint32_t finer(uint32_t stripes, uint32_t lps_per_worker)
{
    stripes = stripes ? stripes : 1;
    return stripes <= lps_per_worker / FINER ? stripes * FINER : stripes;
}

bool spread_is_due(struct spread *spread, const struct reading *usual, double cost,
                   uint32_t lps_per_worker, uint32_t *stripes)
{
    spread->showed = is_imbalanced(usual);
    spread->coarser_after = fmax(spread->coarser_after, 4 * LASTING * cost);
    if (spread->debt < spread->patience[spread->showed] * cost) {
        *stripes = spread->stripes / FINER;
        return *stripes && spread->since_move > spread->coarser_after;
    }
    bool lasted = !spread->stripes || spread->since_move > LASTING * cost;
    uint32_t from = spread->failed > spread->stripes ? spread->failed : spread->stripes;
    bool same = spread->showed && (lasted || finer(from, lps_per_worker) == from);
    *stripes = same ? spread->stripes + !spread->stripes : finer(from, lps_per_worker);
    return true;
}

void spread_judge(struct spread *spread, uint32_t stripes, bool gained)
{
    if (stripes < spread->stripes)
        spread->coarser_after *= 4;
    else if (gained)
        spread->patience[spread->showed] = spread->showed ? 1 : 8;
    else
        spread->patience[spread->showed] *= 4;
    spread->failed = gained || stripes == spread->failed ? 0 : stripes;
    spread->stripes = gained ? stripes : spread->stripes;
    spread->debt = spread->since_move = 0;
}
