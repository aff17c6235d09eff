/* Collects and sorts a worker's anti-events, and looks each pending event up among them. */
#include "kernel/worker/pending.h"

#include "kernel/lp/blocks.h"
#include "kernel/lp/execute.h"
#include "kernel/worker/algorithms.h"

#include <stdlib.h>

struct filter {
    struct executor *executor;
    struct buffer antis;
    weft_visit *visit;
    void *context;
};

static int by_identity(const void *left, const void *right)
{
    const weft_event *a = left;
    const weft_event *b = right;
    int order = weft_key_compare(a, b);
    return order ? order : (a->serial > b->serial) - (a->serial < b->serial);
}

static void keep_anti(void *context, const weft_event *event)
{
    struct filter *filter = context;
    if (event->flags & WEFT_EVENT_ANTI)
        memcpy(buffer_extend(&filter->executor->pool, &filter->antis, sizeof *event), event,
               sizeof *event);
}

static void pass_survivor(void *context, const weft_event *event)
{
    const struct filter *filter = context;
    size_t antis = filter->antis.used / sizeof *event;
    if (antis && bsearch(event, filter->antis.data, antis, sizeof *event, by_identity))
        return;
    if (!(event->flags & WEFT_EVENT_TIMER) ||
        timer_is_running(filter->executor, event->target, timer_of(event)))
        filter->visit(filter->context, event);
}

void pending_export(struct worker *worker, weft_visit *visit, void *context)
{
    struct filter filter = {.executor = &worker->executor, .visit = visit, .context = context};
    if (worker->pending.has_antis)
        sync_pending(worker, keep_anti, &filter);
    if (filter.antis.used)
        qsort(filter.antis.data, filter.antis.used / sizeof(weft_event), sizeof(weft_event),
              by_identity);
    sync_pending(worker, pass_survivor, &filter);
    buffer_free(&worker->executor.pool, &filter.antis);
}

struct counts {
    uint64_t plain;
    uint64_t antis;
};

static void count_kinds(void *context, const weft_event *event)
{
    struct counts *counts = context;
    counts->plain += !event->flags;
    counts->antis += (event->flags & WEFT_EVENT_ANTI) != 0;
}

static void note_any(void *any, const weft_event *event)
{
    (void)event;
    *(bool *)any = true;
}

void pending_survey(struct worker *worker)
{
    struct counts counts = {0};
    sync_pending(worker, count_kinds, &counts);
    worker->pending.has_antis = counts.antis > 0;
    worker->pending.has_pending = counts.plain > counts.antis;
    if (!worker->pending.has_pending)
        pending_export(worker, note_any, &worker->pending.has_pending);
    const struct executor *executor = &worker->executor;
    weft_time last = 0;
    for (uint32_t i = 0; i < executor->lps.count; i++)
        last = weft_time_max(last, last_event_time(executor, executor->lps.ids[i]));
    worker->pending.last_event = last;
}
