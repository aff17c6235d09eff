/* Asks the model for its wishes, and the partition plugin for the placement. LPs that
 * zero-delay links tie together stay together if the protocol needs lookahead. */
#include "host/setup/placement.h"

#include <math.h>

static uint16_t *preferred_workers(struct context *context, struct stage *stage)
{
    const struct spec *spec = &stage->spec;
    if (!context->plan->model->model.place)
        return NULL;
    uint16_t *preferred = pool_zeroed(&stage->pool, context->model.graph.lps, sizeof *preferred);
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

static double *weights(struct context *context, struct stage *stage)
{
    if (!context->plan->model->model.weight)
        return NULL;
    double *weight = pool_zeroed(&stage->pool, context->model.graph.lps, sizeof *weight);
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

const weft_id *find_leaders(struct context *context, struct stage *stage)
{
    const struct spec *spec = &stage->spec;
    const weft_graph *graph = &context->model.graph;
    if (!(spec->sync.plugin->descriptor.needs & WEFT_NEEDS_LOOKAHEAD) || spec->all_workers == 1 ||
        graph->lps == 1 || graph->all_to_all > 0)
        return NULL;
    if (graph->all_to_all == 0)
        refuse_without_lookahead(context, spec, 0, 1);
    weft_id *leader = pool_zeroed(&stage->pool, graph->lps, sizeof *leader);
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
    pool_free(&stage->pool, leader, graph->lps * sizeof *leader);
    return NULL;
}

void check_placement(struct setup *setup, const uint16_t *owner)
{
    weft_setup *view = &setup->view;
    for (weft_id lp = 0; lp < view->graph->lps; lp++)
        if (owner[lp] >= view->workers) {
            weft_refuse(view, "it placed LP %u on worker %u, and there are %u", lp, owner[lp],
                        view->workers);
            return;
        }
}

uint16_t *place_by_partition(struct context *context, struct stage *stage, const weft_id *leader)
{
    size_t lps = stage->graph.lps;
    uint16_t *owner = pool_zeroed(&stage->pool, lps, sizeof *owner);
    context->current_plugin = context->plan->model;
    uint16_t *preferred = preferred_workers(context, stage);
    double *weight = weights(context, stage);

    struct setup setup;
    setup_begin(&setup, context, context->plan->partition, stage);
    context->plan->partition->partition.assign(&setup.view,
                                               &(weft_placement){owner, preferred, weight, leader});
    check_placement(&setup, owner);
    setup_end(&setup);
    pool_free(&stage->pool, preferred, lps * sizeof *preferred);
    pool_free(&stage->pool, weight, lps * sizeof *weight);
    return owner;
}

void constrain_placement(struct context *context, const struct stage *stage, const weft_id *leader,
                         uint16_t *owner)
{
    const struct stage *previous = context->ranks.count > 1 ? stage->previous : NULL;
    uint32_t workers = stage->spec.local_workers;
    for (weft_id lp = 0; (leader || previous) && lp < stage->graph.lps; lp++) {
        bool follows = leader && leader[lp] != lp;
        owner[lp] = follows ? owner[leader[lp]] : owner[lp];
        if (!previous)
            continue;
        uint32_t home = previous->graph.owner[lp] / previous->spec.local_workers;
        uint32_t rank = owner[lp] / workers;
        if (rank != home && follows)
            refuse_run(&context->abort, "zero-delay links join LP %u to another process", lp);
        if (rank != home)
            owner[lp] = (uint16_t)(home * workers + (rank < home ? 0 : workers - 1));
    }
}
