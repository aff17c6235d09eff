#include "kernel/worker/pending.h"

#include "kernel/lp/blocks.h"

#include <stdlib.h>

struct sieve {
    struct worker *worker;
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
    struct sieve *sieve = context;
    if (event->flags & WEFT_EVENT_ANTI)
        memcpy(buffer_extend(&sieve->worker->pool, &sieve->antis, sizeof *event), event,
               sizeof *event);
}

static void pass_survivor(void *context, const weft_event *event)
{
    const struct sieve *sieve = context;
    size_t antis = sieve->antis.used / sizeof *event;
    if (antis && bsearch(event, sieve->antis.data, antis, sizeof *event, by_identity))
        return;
    if (!(event->flags & WEFT_EVENT_TIMER) ||
        timer_is_running(sieve->worker->engine, event->target, timer_of(event)))
        sieve->visit(sieve->context, event);
}

void pending_visit(struct worker *worker, weft_visit *visit, void *context)
{
    const weft_sync *sync = worker->engine->sync;
    struct sieve sieve = {.worker = worker, .visit = visit, .context = context};
    worker->inside = worker->engine->plan->sync;
    if (worker->census.has_antis)
        sync->pending(worker->sync, keep_anti, &sieve);
    if (sieve.antis.used)
        qsort(sieve.antis.data, sieve.antis.used / sizeof(weft_event), sizeof(weft_event),
              by_identity);
    sync->pending(worker->sync, pass_survivor, &sieve);
    buffer_free(&worker->pool, &sieve.antis);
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
    worker->inside = worker->engine->plan->sync;
    worker->engine->sync->pending(worker->sync, count_kinds, &counts);
    worker->census.has_antis = counts.antis > 0;
    worker->census.has_pending = counts.plain > counts.antis;
    if (!worker->census.has_pending)
        pending_visit(worker, note_any, &worker->census.has_pending);
}
