#include "host/setup/placement.h"

#include "host/setup/setup.h"

#include <math.h>

static uint16_t *preferred_workers(struct engine *engine)
{
    if (!engine->model->place)
        return NULL;
    uint16_t *preferred = pool_zeroed(&engine->pool, engine->graph.lps, sizeof *preferred);
    for (weft_id lp = 0; lp < engine->graph.lps; lp++) {
        uint32_t worker = engine->model->place(engine->model_shared, lp, engine->all_workers);
        if (worker >= engine->all_workers)
            refuse_run(engine, "%s: it places LP %u on worker %u, and there are %u",
                       engine->plan->model->descriptor.name, lp, worker, engine->all_workers);
        preferred[lp] = (uint16_t)worker;
    }
    return preferred;
}

static double *weights(struct engine *engine)
{
    if (!engine->model->weight)
        return NULL;
    double *weight = pool_zeroed(&engine->pool, engine->graph.lps, sizeof *weight);
    for (weft_id lp = 0; lp < engine->graph.lps; lp++) {
        weight[lp] = engine->model->weight(engine->model_shared, lp);
        if (!(weight[lp] >= 0 && isfinite(weight[lp])))
            refuse_run(engine, "%s: it gives LP %u a weight of %g",
                       engine->plan->model->descriptor.name, lp, weight[lp]);
    }
    return weight;
}

static weft_id find_leader(weft_id *leader, weft_id lp)
{
    while (leader[lp] != lp)
        lp = leader[lp] = leader[leader[lp]];
    return lp;
}

static _Noreturn void refuse_without_lookahead(struct engine *engine, weft_id from, weft_id to)
{
    refuse_run(engine,
               "%s needs lookahead, but zero-delay links (%sLP %u to LP %u) tie all the LPs of %s "
               "together, so they cannot be split over %u workers; use sync = \"%s\", or give "
               "the model a lookahead above zero",
               engine->plan->sync->descriptor.name,
               engine->graph.all_to_all < 0 ? "such as " : "from each LP to all, such as ", from,
               to, engine->plan->model->descriptor.name, engine->all_workers, default_sync);
}

/* NULL if no zero-delay link needs minding. */
static weft_id *zero_delay_leaders(struct engine *engine)
{
    const weft_graph *graph = &engine->graph;
    if (!(engine->plan->sync->descriptor.needs & WEFT_NEEDS_LOOKAHEAD) ||
        engine->all_workers == 1 || graph->lps == 1 || graph->all_to_all > 0)
        return NULL;
    if (graph->all_to_all == 0)
        refuse_without_lookahead(engine, 0, 1);
    weft_id *leader = pool_zeroed(&engine->pool, graph->lps, sizeof *leader);
    for (weft_id lp = 0; lp < graph->lps; lp++)
        leader[lp] = lp;
    uint32_t groups = graph->lps;
    for (const weft_link *link = graph->links; link != graph->links + graph->link_count; link++) {
        weft_id a = link->delay ? 0 : find_leader(leader, link->from);
        weft_id b = link->delay ? 0 : find_leader(leader, link->to);
        leader[a < b ? b : a] = a < b ? a : b;
        if (a != b && --groups == 1)
            refuse_without_lookahead(engine, link->from, link->to);
    }
    for (weft_id lp = 0; lp < graph->lps; lp++)
        leader[lp] = leader[leader[lp]];
    if (groups < graph->lps)
        return leader;
    pool_free(&engine->pool, leader, graph->lps * sizeof *leader);
    return NULL;
}

void place_lps(struct engine *engine)
{
    size_t lps = engine->graph.lps;
    uint16_t *owner = pool_zeroed(&engine->pool, lps, sizeof *owner);
    engine->inside = engine->plan->model;
    uint16_t *preferred = preferred_workers(engine);
    double *weight = weights(engine);
    weft_id *leader = zero_delay_leaders(engine);

    struct setup setup;
    setup_begin(&setup, engine, engine->plan->partition);
    engine->plan->partition->partition.assign(&setup.view,
                                              &(weft_placement){owner, preferred, weight, leader});
    for (weft_id lp = 0; lp < lps; lp++) {
        if (owner[lp] >= engine->all_workers)
            weft_refuse(&setup.view, "it placed LP %u on worker %u, and there are %u", lp,
                        owner[lp], engine->all_workers);
        if (leader)
            owner[lp] = owner[leader[lp]];
    }
    setup_end(&setup);
    engine->graph.owner = owner;
    pool_free(&engine->pool, preferred, lps * sizeof *preferred);
    pool_free(&engine->pool, weight, lps * sizeof *weight);
    pool_free(&engine->pool, leader, lps * sizeof *leader);
}
