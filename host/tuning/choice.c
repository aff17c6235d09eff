/* Loads a choice's plugins, places the LPs, and runs the plugins' set-up. */
#include "host/tuning/choice.h"

#include "host/setup/placement.h"

#include <stdio.h>

struct choice default_choice(const struct plan *plan)
{
    struct choice choice = {.workers = plan->workers, .reason = "the first plan"};
    snprintf(choice.sync, sizeof choice.sync, "%s", plan->sync->descriptor.name);
    return choice;
}

/* ---- Costs ---- */

struct sharing {
    struct stage_maker *maker;
    const struct stage *stage;
};

static uint32_t rank_of(const struct stage *stage, weft_id lp)
{
    return stage->graph.owner[lp] / stage->spec.local_workers;
}

static void take_costs(void *argument, uint32_t from, const void *data, size_t size)
{
    const struct sharing *sharing = argument;
    size_t at = 0;
    for (weft_id lp = 0; sharing->stage->spec.first_worker == 0 && from && at < size; lp++)
        if (rank_of(sharing->stage, lp) == from) {
            memcpy(&sharing->maker->costs[lp], (const char *)data + at, sizeof(float));
            at += sizeof(float);
        }
}

/* A process other than the first has no more use for its table, and packs its own LPs there. */
void share_costs(struct stage_maker *maker, const struct stage *present)
{
    struct ranks *ranks = &maker->context->ranks;
    size_t count = 0;
    for (weft_id lp = 0; ranks->rank && lp < present->graph.lps; lp++)
        if (rank_of(present, lp) == ranks->rank)
            maker->costs[count++] = maker->costs[lp];
    ranks_gather(ranks, maker->costs, count * sizeof(float), take_costs,
                 &(struct sharing){maker, present});
    maker->has_costs = true;
}

/* ---- The stage ---- */

struct making {
    struct stage_maker *maker;
    const struct choice *choice;
    struct stage *stage;
    const weft_id *leader;
    uint16_t *owner;
};

static void load_algorithms(struct context *context, const struct choice *choice, struct spec *spec)
{
    const struct plan *plan = context->plan;
    struct error *error = &context->abort.error;
    spec->sync.plugin = plan_algorithm(plan, WEFT_KIND_SYNC, choice->sync, error);
    if (spec->sync.plugin && spec->sync.plugin->descriptor.needs & WEFT_NEEDS_GVT)
        spec->gvt.plugin =
            *choice->gvt ? plan_algorithm(plan, WEFT_KIND_GVT, choice->gvt, error) : plan->gvt;
    if (has_failed(&context->abort))
        abort_now(&context->abort);
}

static uint16_t *partition(const struct making *making)
{
    struct stage_maker *maker = making->maker;
    struct stage *stage = making->stage;
    size_t bytes = stage->graph.lps * sizeof(uint16_t);
    uint32_t workers = stage->spec.all_workers;
    if (stage->previous && workers == 1)
        return pool_zeroed(&stage->pool, 1, bytes);
    if (maker->partition.workers == workers && maker->partition.tied == (making->leader != NULL))
        return memcpy(pool_alloc(&stage->pool, bytes), maker->partition.owner, bytes);
    uint16_t *owner = place_by_partition(maker->context, stage, making->leader);
    if (maker->policy && workers > 1) {
        if (!maker->partition.owner)
            maker->partition.owner = pool_alloc(&maker->context->pool, bytes);
        memcpy(maker->partition.owner, owner, bytes);
        maker->partition.workers = workers;
        maker->partition.tied = making->leader != NULL;
    }
    return owner;
}

static void balance(struct making *making)
{
    struct stage_maker *maker = making->maker;
    struct stage *stage = making->stage;
    const struct plugin *policy = maker->context->plan->policy;
    size_t lps = stage->graph.lps;
    uint16_t *preferred = making->owner;
    making->owner = memcpy(pool_alloc(&stage->pool, lps * sizeof *preferred), preferred,
                           lps * sizeof *preferred);
    double *weight = maker->has_costs ? pool_alloc(&stage->pool, lps * sizeof *weight) : NULL;
    for (size_t lp = 0; weight && lp < lps; lp++)
        weight[lp] = maker->costs[lp];

    struct setup setup;
    setup_begin(&setup, maker->context, policy, stage);
    policy->policy.place(maker->policy, &setup.view,
                         &(weft_placement){making->owner, preferred, weight, making->leader});
    check_placement(&setup, making->owner);
    setup_end(&setup);
    constrain_placement(maker->context, stage, making->leader, making->owner);
    pool_free(&stage->pool, weight, lps * sizeof *weight);
    pool_free(&stage->pool, preferred, lps * sizeof *preferred);
}

static void place(void *argument)
{
    struct making *making = argument;
    struct context *context = making->maker->context;
    load_algorithms(context, making->choice, &making->stage->spec);
    making->leader = find_leaders(context, making->stage);
    making->owner = partition(making);
    constrain_placement(context, making->stage, making->leader, making->owner);
    if (making->choice->balanced && context->ranks.rank == 0)
        balance(making);
}

static void take_owners(void *owner, uint32_t from, const void *data, size_t size)
{
    if (from == 0)
        memmove(owner, data, size);
}

static void set_up(void *argument)
{
    const struct making *making = argument;
    struct stage *stage = making->stage;
    pool_free(&stage->pool, (void *)making->leader, stage->graph.lps * sizeof *making->leader);
    stage->graph.owner = making->owner;
    setup_algorithms(making->maker->context, stage);
}

bool make_stage(struct stage_maker *maker, const struct choice *choice, struct stage *stage)
{
    struct context *context = maker->context;
    struct spec *spec = &stage->spec;
    weft_time start = spec->start;
    stage->graph = context->model.graph;
    *spec = maker->common;
    spec->start = start;
    spec->graph = &stage->graph;
    spec->local_workers = choice->workers;
    spec->first_worker = context->ranks.rank * choice->workers;
    spec->all_workers = context->ranks.count * choice->workers;
    struct making making = {.maker = maker, .choice = choice, .stage = stage};
    if (!run_phase(context, place, &making))
        return false;
    if (choice->balanced)
        ranks_gather(&context->ranks, making.owner,
                     context->ranks.rank ? 0 : stage->graph.lps * sizeof *making.owner, take_owners,
                     making.owner);
    return run_phase(context, set_up, &making);
}
