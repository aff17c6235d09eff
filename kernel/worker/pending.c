/* Tells dead events from live ones, by looking each up among the sorted anti-events. */
#include "kernel/worker/pending.h"

#include "kernel/lp/blocks.h"
#include "kernel/lp/execute.h"
#include "kernel/lp/journal.h"
#include "kernel/worker/algorithms.h"

#include <stdlib.h>

struct filter {
    struct executor *executor;
    struct buffer antis;   /* their headers; `tag` is set in those whose twin is pending */
    struct buffer cancels; /* of struct timer_name: those that may yet be undone */
    size_t kept_bytes;
    weft_visit *visit;
    void *context;
};

typedef int comparison(const void *left, const void *right);

static void sort(const struct buffer *items, size_t size, comparison *compare)
{
    if (items->used)
        qsort(items->data, items->used / size, size, compare);
}

static void *search(const struct buffer *items, const void *key, size_t size, comparison *compare)
{
    return items->used ? bsearch(key, items->data, items->used / size, size, compare) : NULL;
}

static int by_identity(const void *left, const void *right)
{
    const weft_event *a = left;
    const weft_event *b = right;
    int order = weft_key_compare(a, b);
    return order ? order : (a->serial > b->serial) - (a->serial < b->serial);
}

static int by_timer(const void *left, const void *right)
{
    return memcmp(left, right, sizeof(struct timer_name));
}

static void keep_anti(void *context, const weft_event *event)
{
    struct filter *filter = context;
    if (!(event->flags & WEFT_EVENT_ANTI))
        return;
    weft_event *anti = buffer_extend(&filter->executor->pool, &filter->antis, sizeof *anti);
    *anti = *event;
    anti->tag = false;
}

static void collect_antis(struct worker *worker, struct filter *filter)
{
    sync_pending(worker, keep_anti, filter);
    sort(&filter->antis, sizeof(weft_event), by_identity);
}

static bool is_cancelled_for_good(const struct filter *filter, const weft_event *event)
{
    if (!(event->flags & WEFT_EVENT_TIMER))
        return false;
    struct timer_name name = {event->target, timer_of(event)};
    return !timer_is_running(filter->executor, event->target, name.timer) &&
           !search(&filter->cancels, &name, sizeof name, by_timer);
}

/* ---- Between steps ---- */

static void mark_twin(void *context, const weft_event *event)
{
    const struct filter *filter = context;
    weft_event *anti = search(&filter->antis, event, sizeof *event, by_identity);
    if (anti && !(event->flags & WEFT_EVENT_ANTI))
        anti->tag = true;
}

/* An anti-event whose twin has run must stay, to undo it, and so must the straggler of a retry. */
static bool is_dead(void *context, const weft_event *event)
{
    struct filter *filter = context;
    const weft_event *anti = search(&filter->antis, event, sizeof *event, by_identity);
    bool is_retry = event->flags & WEFT_EVENT_TIMER && !timer_of(event);
    bool dead = anti ? anti->tag : !is_retry && is_cancelled_for_good(filter, event);
    filter->kept_bytes += dead ? 0 : weft_event_bytes(event);
    return dead;
}

void pending_sweep(struct worker *worker)
{
    struct executor *executor = &worker->executor;
    size_t due = worker->pending.kept_bytes / (executor->view.spare_bytes < 0 ? 16 : 1);
    if (!worker->algorithms.sync->discard || executor->blocks.cancelled_bytes < due)
        return;
    struct filter filter = {.executor = executor};
    if (executor->counts.rolled_back)
        collect_antis(worker, &filter);
    if (filter.antis.used)
        sync_pending(worker, mark_twin, &filter);
    journal_list_cancels(executor, &filter.cancels);
    sort(&filter.cancels, sizeof(struct timer_name), by_timer);
    sync_discard(worker, is_dead, &filter);
    worker->pending.kept_bytes = filter.kept_bytes;
    timers_swept(executor);
    buffer_free(&executor->pool, &filter.antis);
    buffer_free(&executor->pool, &filter.cancels);
}

/* ---- At rest ---- */

static void pass_survivor(void *context, const weft_event *event)
{
    const struct filter *filter = context;
    if (!search(&filter->antis, event, sizeof *event, by_identity) &&
        !is_cancelled_for_good(filter, event))
        filter->visit(filter->context, event);
}

void pending_export(struct worker *worker, weft_visit *visit, void *context)
{
    struct filter filter = {.executor = &worker->executor, .visit = visit, .context = context};
    if (worker->pending.has_antis)
        collect_antis(worker, &filter);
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
