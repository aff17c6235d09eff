/* Decides whether a speculative event gets the memory that it asks for. */
#include "kernel/lp/speculation.h"

#include <stdlib.h>

enum { MIB = 1 << 20, SPECULATIVE_SHARE = 8, OTHERS_SHARE = 16 };

struct denied_event {
    weft_time time;
    uint64_t lp;
};

static int by_bytes(const void *left, const void *right)
{
    return memcmp(left, right, sizeof(struct denied_event));
}

static void note_denial(struct executor *executor)
{
    const weft_lp *lp = &executor->call.lp;
    struct denied *denied = &executor->denied;
    denied->running = true;
    denied->earliest = weft_time_min(speculation_hold(executor), lp->now);
    struct denied_event *event = buffer_extend(&executor->pool, &denied->events, sizeof *event);
    *event = (struct denied_event){lp->now, lp->id};
}

/* The journal takes a copy of the effects, and their buffer may have to grow. */
static int64_t with_effects(const struct executor *executor, size_t bytes)
{
    return (int64_t)(bytes + 3 * executor->journal.effects.used);
}

bool speculation_grant(struct executor *executor, size_t bytes, const char *purpose)
{
    weft_worker *view = &executor->view;
    const struct spec *spec = executor->spec;
    bool ahead = spec->gvt.plugin && executor->call.lp.now > view->floor;
    bool may_retry = ahead || executor->denied.may_rest;
    int64_t needed = may_retry ? with_effects(executor, bytes) : (int64_t)bytes;
    int64_t taken = needed + (int64_t)executor->journal.held_bytes;
    view->enough |= taken + view->trail_bytes > view->spare_bytes / 2;
    if (ahead ? taken <= view->spare_bytes / SPECULATIVE_SHARE &&
                    taken + view->trail_bytes <= view->spare_bytes
              : pool_has_room(&executor->pool, needed))
        return true;
    if (may_retry && !(executor->call.record->head.status & RECORD_FAILED)) {
        note_denial(executor);
        executor->denied.at_gvt |= !ahead;
    }
    weft_fail(&executor->call.lp,
              "out of memory: %s does not fit in memory_limit (%.1f MiB); %.1f MiB more were "
              "needed. Raise memory_limit, or set sync to a protocol that saves no states, such as "
              "\"sequential\"",
              purpose, (double)executor->pool.budget->limit / MIB, (double)needed / MIB);
    return false;
}

bool speculation_lends(struct executor *executor, size_t bytes)
{
    int64_t margin = executor->pool.budget->limit / OTHERS_SHARE;
    return executor->denied.running &&
           pool_has_room(&executor->pool, with_effects(executor, bytes) + margin);
}

/* The straggler is a timer with the handle 0, which never runs. With its key and the serial 0 it
 * comes first in its tick. Two alike would undo each other for ever, so an LP gets only one. */
void speculation_retry(struct executor *executor, weft_visit *receive, void *context)
{
    struct denied *denied = &executor->denied;
    struct denied_event *events = (void *)denied->events.data;
    size_t kept = 0;
    denied->earliest = WEFT_NEVER;
    size_t count = denied->events.used / sizeof *events;
    qsort(events, count, sizeof *events, by_bytes);
    for (size_t i = 0; i < count; i++) {
        if (i + 1 < count && by_bytes(&events[i], &events[i + 1]) == 0)
            continue;
        if (events[i].time > executor->view.floor) {
            denied->earliest = weft_time_min(denied->earliest, events[i].time);
            events[kept++] = events[i];
            continue;
        }
        const weft_event straggler[2] = {{.time = events[i].time,
                                          .target = (weft_id)events[i].lp,
                                          .size = sizeof(weft_timer),
                                          .flags = WEFT_EVENT_TIMER}};
        receive(context, straggler);
    }
    denied->events.used = kept * sizeof *events;
}
