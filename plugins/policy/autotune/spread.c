/* Load that needs a move again soon is moving itself, and gets finer stripes. */
#include "spread.h"

#include <math.h>

/* A move should last for this many times its cost. */
enum { FINER = 4, LASTING = 40 };

static const double tolerated_imbalance = 0.08, tolerated_waste = 0.25;
static const double remote_event_ns = 100, tolerated_sending = 0.02;
static const double worth_a_move = 1.05, harmful = 0.92;

void spread_watch(struct spread *spread, const struct reading *reading)
{
    double loss = fmax(1 - 1 / reading->imbalance - tolerated_imbalance,
                       1 - reading->useful - tolerated_waste);
    spread->debt = fmax(spread->debt + reading->ns * (reading->waiting < 0.25 ? loss : -1), 0);
    spread->since_move += reading->ns;
    spread->showed = is_imbalanced(reading);
}

/* Costly events hardly notice being sent to another worker, and get fine stripes at once. */
uint32_t spread_finer(const struct spread *spread, uint32_t stripes, struct load load)
{
    double cut = spread->cut > 0 ? spread->cut : 1.0 / (load.lps_per_worker + 1);
    double affordable = tolerated_sending * load.event_ns / (remote_event_ns * cut);
    double finest = fmax(floor((double)load.lps_per_worker / FINER), 1);
    return (uint32_t)fmin(fmax(FINER * fmax(stripes, 1), affordable), finest);
}

bool spread_is_due(struct spread *spread, double cost, struct load load, uint32_t *stripes)
{
    spread->coarser_after = fmax(spread->coarser_after, 8 * LASTING * cost);
    if (spread->debt < spread->patience[spread->showed] * cost) {
        *stripes = spread->stripes / FINER;
        return *stripes && spread->since_move > spread->coarser_after;
    }
    bool lasted = !spread->stripes || spread->since_move > LASTING * cost;
    uint32_t from = spread->failed > spread->stripes ? spread->failed : spread->stripes;
    *stripes = spread->showed && lasted ? spread->stripes + !spread->stripes
                                        : spread_finer(spread, from, load);
    return true;
}

/* A new cut of one stripe that does harm gives way to the partition plugin's placement. */
bool spread_judge(struct spread *spread, uint32_t stripes, double gain)
{
    bool gained = gain > worth_a_move;
    if (stripes < spread->stripes)
        spread->coarser_after *= 4;
    else if (gained)
        spread->patience[spread->showed] = spread->showed ? 1 : 8;
    else
        spread->patience[spread->showed] *= 4;
    spread->failed = gained || stripes == spread->failed ? 0 : stripes;
    spread->stripes = gained ? stripes : spread->stripes;
    spread->debt = spread->since_move = 0;
    if (stripes == 1 && spread->stripes == 1 && gain < harmful)
        spread->stripes = 0;
    return spread->stripes == stripes;
}
