/* Decides whether a speculative event gets the memory that it asks for. */
#include "kernel/lp/speculation.h"

#include <stdlib.h>

enum { MIB = 1 << 20, SPECULATIVE_SHARE = 8 };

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
    denied->earliest = weft_time_min(speculation_hold(executor), lp->now);
    struct denied_event *event = buffer_extend(&executor->pool, &denied->events, sizeof *event);
    *event = (struct denied_event){lp->now, lp->id};
}

bool speculation_grant(struct executor *executor, size_t bytes, const char *purpose)
{
    const weft_worker *view = &executor->view;
    const struct journal *journal = &executor->journal;
    /* The journal takes a copy of the effects, and their buffer may have to grow. */
    int64_t needed = (int64_t)(bytes + 3 * journal->effects.used);
    int64_t held = view->trail_bytes + (int64_t)journal->held_bytes;
    bool may_retry = executor->spec->gvt.plugin && executor->call.lp.now > view->floor;
    if (may_retry ? held + needed <= view->spare_bytes / SPECULATIVE_SHARE
                  : pool_has_room(&executor->pool, needed))
        return true;
    if (may_retry && !(executor->call.record->head.status & RECORD_FAILED))
        note_denial(executor);
    weft_fail(&executor->call.lp,
              "out of memory: %s does not fit in memory_limit (%.1f MiB); %.1f MiB more were "
              "needed. Raise memory_limit, or set sync to a protocol that saves no states, such as "
              "\"sequential\"",
              purpose, (double)executor->pool.budget->limit / MIB, (double)needed / MIB);
    return false;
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
