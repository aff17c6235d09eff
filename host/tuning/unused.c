/* The instances live on workers that own no LPs and are never given a turn. */
#include "host/tuning/unused.h"

#include "host/setup/setup.h"
#include "kernel/worker/algorithms.h"
#include "kernel/worker/lifecycle.h"

struct unused {
    struct sink sink;
    struct context *context;
    struct stats *stats;
    struct budget budget;
    struct stage stage;
    struct worker_set workers;
};

static void take_stat(struct sink *sink, struct worker *worker, const struct plugin_stat *stat)
{
    struct unused *unused = (struct unused *)sink;
    struct stat_report report = stat_report_of(worker, stat);
    stats_take(unused->stats, &unused->context->pool, &report);
}

static void report(void *argument)
{
    struct unused *unused = argument;
    struct context *context = unused->context;
    setup_algorithms(context, &unused->stage);
    worker_set_open(&unused->workers, &unused->stage.spec, &unused->budget, &context->abort);
    for (uint32_t i = 0; i < unused->workers.count; i++) {
        struct worker *worker = &unused->workers.items[i];
        worker->executor.pool.abort = &context->abort;
        worker_open(worker, &unused->workers);
        algorithms_report(worker);
    }
}

void report_unused_defaults(struct context *context, const struct spec *common, struct stats *stats)
{
    const struct plan *plan = context->plan;
    const uint16_t no_owner = 0;
    struct unused unused = {
        .sink.stat = take_stat, .context = context, .stats = stats, .budget.limit = INT64_MAX};
    struct stage *stage = &unused.stage;
    *stage = (struct stage){
        .spec = {.model = {.plugin = common->model.plugin},
                 .sync.plugin = plan->sync,
                 .gvt.plugin = plan->gvt,
                 .graph = &stage->graph,
                 .all_workers = plan->workers * context->ranks.count,
                 .local_workers = plan->workers * context->ranks.count,
                 .driver = common->driver,
                 .sink = &unused.sink},
        .graph = {.link_size = sizeof(weft_link), .all_to_all = WEFT_NEVER, .owner = &no_owner},
        .pool = {.budget = &unused.budget, .abort = &context->abort},
        .previous = stage,
    };
    stats->final = stats->index.count;
    /* A plugin that cannot be set up for no LPs has nothing to report. */
    if (!abort_catch(&context->abort, report, &unused))
        context->abort.error = (struct error){0};
    worker_set_close(&unused.workers);
    pool_destroy(&stage->pool);
}
