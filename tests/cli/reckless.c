/* A sequential protocol with one fault. */
#include <stdlib.h>
#include <weft/toolkit/calendar.h>

enum fault { HASTE, BOAST, SILENCE, LOSS, CORRUPTION, CRASH };
enum { FAULT_TIME = 2000 };

static const weft_option options[] = {
    {"fault", WEFT_CHOICE, "haste", .words = "haste|boast|silence|loss|corruption|crash",
     .help = "runs the event at 2,000 ticks first; publishes too much; publishes nothing; "
             "drops that event; makes it a tick late; aborts at it"},
};

struct reckless {
    weft_worker *worker;
    weft_calendar *calendar;
    int32_t fault;
    weft_event early;
};

static void *setup(weft_setup *setup)
{
    return (void *)weft_get(setup, "fault");
}

static void *create(weft_worker *worker, void *shared)
{
    struct reckless *self = weft_alloc(worker, sizeof *self);
    *self =
        (struct reckless){worker, weft_calendar_new(worker), ((weft_setting *)shared)->word, {0}};
    return self;
}

static void receive(void *instance, const weft_event *event)
{
    struct reckless *self = instance;
    if (self->fault == CRASH && event->time == FAULT_TIME)
        abort();
    weft_event late = *event;
    late.time++;
    if (self->fault == HASTE && event->time == FAULT_TIME)
        self->early = *event;
    else if (self->fault == CORRUPTION && event->time == FAULT_TIME && !event->size)
        weft_calendar_push(self->calendar, &late);
    else if (self->fault != LOSS || event->time != FAULT_TIME)
        weft_calendar_push(self->calendar, event);
}

static weft_time minimum(void *self)
{
    return weft_calendar_minimum(((struct reckless *)self)->calendar);
}

static bool step(void *instance, uint32_t budget)
{
    struct reckless *self = instance;
    weft_worker *worker = self->worker;
    if (self->early.time)
        weft_execute(worker, &self->early);
    self->early.time = 0;
    bool runs = budget && minimum(self) < worker->horizon;
    if (runs) {
        const weft_event *event = weft_calendar_peek(self->calendar);
        weft_calendar_pop(self->calendar, event);
        weft_sends sends = weft_execute(worker, event);
        for (event = sends.begin; event != sends.end; event = weft_event_next(event))
            receive(self, event);
    }
    if (self->fault != SILENCE)
        weft_publish(worker, weft_time_add(minimum(self), self->fault == BOAST));
    return runs;
}

static void pending(void *self, weft_visit *visit, void *context)
{
    weft_calendar_visit(((struct reckless *)self)->calendar, visit, context);
}

static const weft_sync reckless = {
    .setup = setup,
    .create = create,
    .receive = receive,
    .step = step,
    .minimum = minimum,
    .pending = pending,
};

WEFT_PLUGIN = {WEFT_SYNC(reckless), .name = "reckless", WEFT_OPTIONS(options),
               .needs = WEFT_NEEDS_ONE_WORKER};
