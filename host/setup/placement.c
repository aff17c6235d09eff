/* Asks the model for its wishes, and the partition plugin for the placement. LPs that
 * zero-delay links tie together stay together if the protocol needs lookahead. */
#include "host/setup/placement.h"

#include "host/setup/setup.h"

#include <math.h>

static uint16_t *preferred_workers(struct context *context, const struct spec *spec)
{
    if (!context->plan->model->model.place)
        return NULL;
    uint16_t *preferred = pool_zeroed(&context->pool, context->model.graph.lps, sizeof *preferred);
    for (weft_id lp = 0; lp < context->model.graph.lps; lp++) {
        uint32_t worker =
            context->plan->model->model.place(context->model.shared, lp, spec->all_workers);
        if (worker >= spec->all_workers)
            refuse_run(&context->abort, "%s: it places LP %u on worker %u, and there are %u",
                       context->plan->model->descriptor.name, lp, worker, spec->all_workers);
        preferred[lp] = (uint16_t)worker;
    }
    return preferred;
}

static double *weights(struct context *context)
{
    if (!context->plan->model->model.weight)
        return NULL;
    double *weight = pool_zeroed(&context->pool, context->model.graph.lps, sizeof *weight);
    for (weft_id lp = 0; lp < context->model.graph.lps; lp++) {
        weight[lp] = context->plan->model->model.weight(context->model.shared, lp);
        if (!(weight[lp] >= 0 && isfinite(weight[lp])))
            refuse_run(&context->abort, "%s: it gives LP %u a weight of %g",
                       context->plan->model->descriptor.name, lp, weight[lp]);
    }
    return weight;
}

static weft_id find_leader(weft_id *leader, weft_id lp)
{
    while (leader[lp] != lp)
        lp = leader[lp] = leader[leader[lp]];
    return lp;
}

static _Noreturn void refuse_without_lookahead(struct context *context, const struct spec *spec,
                                               weft_id from, weft_id to)
{
    refuse_run(&context->abort,
               "%s needs lookahead, but zero-delay links (%sLP %u to LP %u) tie all the LPs of %s "
               "together, so they cannot be split over %u workers; use sync = \"%s\", or give "
               "the model a lookahead above zero",
               spec->sync.plugin->descriptor.name,
               context->model.graph.all_to_all < 0 ? "such as " : "from each LP to all, such as ",
               from, to, context->plan->model->descriptor.name, spec->all_workers, default_sync);
}

/* NULL if no zero-delay link constrains the placement. */
static weft_id *zero_delay_leaders(struct context *context, const struct spec *spec)
{
    const weft_graph *graph = &context->model.graph;
    if (!(spec->sync.plugin->descriptor.needs & WEFT_NEEDS_LOOKAHEAD) || spec->all_workers == 1 ||
        graph->lps == 1 || graph->all_to_all > 0)
        return NULL;
    if (graph->all_to_all == 0)
        refuse_without_lookahead(context, spec, 0, 1);
    weft_id *leader = pool_zeroed(&context->pool, graph->lps, sizeof *leader);
    for (weft_id lp = 0; lp < graph->lps; lp++)
        leader[lp] = lp;
    uint32_t groups = graph->lps;
    for (const weft_link *link = graph->links; link != graph->links + graph->link_count; link++) {
        weft_id a = link->delay ? 0 : find_leader(leader, link->from);
        weft_id b = link->delay ? 0 : find_leader(leader, link->to);
        leader[a < b ? b : a] = a < b ? a : b;
        if (a != b && --groups == 1)
            refuse_without_lookahead(context, spec, link->from, link->to);
    }
    for (weft_id lp = 0; lp < graph->lps; lp++)
        leader[lp] = leader[leader[lp]];
    if (groups < graph->lps)
        return leader;
    pool_free(&context->pool, leader, graph->lps * sizeof *leader);
    return NULL;
}

const uint16_t *place_lps(struct context *context, const struct spec *spec)
{
    size_t lps = context->model.graph.lps;
    uint16_t *owner = pool_zeroed(&context->pool, lps, sizeof *owner);
    context->current_plugin = context->plan->model;
    uint16_t *preferred = preferred_workers(context, spec);
    double *weight = weights(context);
    weft_id *leader = zero_delay_leaders(context, spec);

    struct setup setup;
    setup_begin(&setup, context, context->plan->partition, spec);
    context->plan->partition->partition.assign(&setup.view,
                                               &(weft_placement){owner, preferred, weight, leader});
    for (weft_id lp = 0; lp < lps; lp++) {
        if (owner[lp] >= spec->all_workers)
            weft_refuse(&setup.view, "it placed LP %u on worker %u, and there are %u", lp,
                        owner[lp], spec->all_workers);
        if (leader)
            owner[lp] = owner[leader[lp]];
    }
    setup_end(&setup);
    pool_free(&context->pool, preferred, lps * sizeof *preferred);
    pool_free(&context->pool, weight, lps * sizeof *weight);
    pool_free(&context->pool, leader, lps * sizeof *leader);
    return owner;
}
