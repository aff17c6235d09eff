/* Times events by the driver's clock. */
#include "kernel/lp/costs.h"

/* An event that took far longer than the rest was most likely interrupted by the system. The
 * least cost lets events count under a virtual clock, which stands still within a step. */
static const float outlier_ns = 20000, outlier_factor = 50, least_ns = 1, mean_weight = 1.0f / 256;

static void timed_event(weft_lp *lp, void *state, const weft_event *event)
{
    struct executor *executor = executor_of_lp(lp);
    struct costs *costs = &executor->costs;
    model_of(executor)->event(lp, state, event);
    int64_t before = costs->clock;
    costs_begin_step(executor);
    float cost = (float)(costs->clock - before) + least_ns;
    float most = outlier_ns + outlier_factor * costs->mean;
    cost = cost < most ? cost : most;
    costs->mean += (cost - costs->mean) * mean_weight;
    costs->by_lp[lp->id] += cost;
}

/* Under speculation a worker with a light load stays busy, with events that it must undo. */
static void discount_undone(const struct executor *executor)
{
    const struct costs *costs = &executor->costs;
    float processed = (float)(executor->counts.processed - costs->before.processed);
    float undone = (float)(executor->counts.rolled_back - costs->before.rolled_back);
    float kept = undone < processed ? 1 - undone / processed : 0;
    for (uint32_t i = 0; costs->by_lp && i < executor->lps.count; i++)
        costs->by_lp[executor->lps.ids[i]] *= kept;
}

void costs_measure(struct executor *executor, float *by_lp)
{
    discount_undone(executor);
    for (uint32_t i = 0; by_lp && i < executor->lps.count; i++)
        by_lp[executor->lps.ids[i]] = 0;
    executor->costs = (struct costs){.by_lp = by_lp, .before = executor->counts};
    executor->call.handler = by_lp ? timed_event : model_of(executor)->event;
    costs_begin_step(executor);
}
