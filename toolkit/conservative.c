#include <stdio.h>
#include <weft/toolkit/conservative.h>

/* Nanoseconds between a worker's joins. One that waits joins before it falls asleep. */
static const int64_t join_period[] = {
    [WEFT_BUSY] = 1000000, [WEFT_WAITING] = 100000, [WEFT_STUCK] = 0};

weft_conservative weft_conservative_new(weft_worker *worker, const weft_lookahead *lookahead)
{
    return (weft_conservative){
        .worker = worker,
        .calendar = weft_calendar_new(worker),
        .lookahead = lookahead,
        .cut = weft_cut_new(worker),
    };
}

uint32_t weft_conservative_run(weft_conservative *self, weft_time limit, uint32_t budget)
{
    weft_calendar *calendar = self->calendar;
    limit = weft_time_min(limit, self->worker->horizon);
    uint32_t left = budget;
    for (const weft_event *event;
         left && !self->worker->enough && (event = weft_calendar_take(calendar, limit)); left--) {
        weft_sends sends = weft_execute(self->worker, event);
        for (const weft_event *sent = sends.begin; sent != sends.end; sent = weft_event_next(sent))
            if (!weft_conservative_transmit(self, sent))
                weft_calendar_push(calendar, sent);
    }
    return budget - left;
}

bool weft_conservative_publish(weft_conservative *self)
{
    if (!weft_cut_poll(&self->cut))
        return false;
    weft_publish(self->worker, self->cut.value);
    return true;
}

bool weft_conservative_end_step(weft_conservative *self, uint32_t executed, weft_time minimum,
                                weft_urgency urgency)
{
    int64_t now = weft_clock(self->worker);
    if (!self->began_at)
        self->began_at = self->stepped_at = now;
    self->idle += executed ? 0 : now - self->stepped_at;
    self->stepped_at = now;
    self->executed += executed;
    if (self->cut.open || now - self->joined_at < join_period[urgency])
        return false;
    self->joined_at = now;
    weft_cut_join(&self->cut, minimum);
    return true;
}

void weft_conservative_receive(void *self, const weft_event *event)
{
    weft_calendar_push(((weft_conservative *)self)->calendar, event);
}

weft_time weft_conservative_minimum(void *self)
{
    return weft_calendar_minimum(((weft_conservative *)self)->calendar);
}

void weft_conservative_pending(void *self, weft_visit *visit, void *context)
{
    weft_calendar_visit(((weft_conservative *)self)->calendar, visit, context);
}

void weft_conservative_discard(void *self, weft_test *is_dead, void *context)
{
    weft_calendar_discard(((weft_conservative *)self)->calendar, is_dead, context);
}

void weft_conservative_report_time(const weft_conservative *self, const char *name, weft_time ticks)
{
    char path[96];
    snprintf(path, sizeof path, "%s.time", name);
    weft_stat(self->worker, path, WEFT_MERGE_MIN,
              (double)ticks / (double)self->lookahead->ticks_per_unit);
    snprintf(path, sizeof path, "%s.ticks", name);
    weft_stat(self->worker, path, WEFT_MERGE_MIN, (double)ticks);
}

static void report_lookahead(const weft_conservative *self)
{
    weft_worker *worker = self->worker;
    weft_link limit = self->lookahead->limit;
    if (limit.delay == WEFT_NEVER) {
        weft_stat_text(worker, "lookahead.link", "none crosses workers");
        return;
    }
    char link[96];
    snprintf(link, sizeof link, "%sLP %u to LP %u",
             worker->graph->all_to_all < 0 ? "" : "all to all, such as ", limit.from, limit.to);
    weft_conservative_report_time(self, "lookahead", limit.delay);
    weft_stat_text(worker, "lookahead.link", link);
    weft_stat(worker, "lookahead.from", WEFT_MERGE_MIN, limit.from);
    weft_stat(worker, "lookahead.to", WEFT_MERGE_MIN, limit.to);
}

void weft_conservative_report(void *self)
{
    const weft_conservative *core = self;
    weft_worker *worker = core->worker;
    weft_stat_ratio(worker, "cycles", (double)core->cycles, 1);
    weft_stat(worker, "null_messages", WEFT_MERGE_SUM, (double)core->null_messages);
    weft_stat_ratio(worker, "events_per_cycle", (double)core->executed, (double)core->cycles);
    weft_stat(worker, "cuts", WEFT_MERGE_MAX, (double)core->cut.joined);
    weft_stat(worker, "cut_messages", WEFT_MERGE_SUM, (double)core->cut.markers);
    weft_stat_item(worker, "idle_seconds", worker->id, (double)core->idle * 1e-9);
    if (worker->id == 0)
        report_lookahead(core);
}
