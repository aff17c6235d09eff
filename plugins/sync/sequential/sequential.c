/* One worker runs every event in order. The answer that all other protocols must give. */
#include <weft/toolkit/calendar.h>

struct sequential {
    weft_worker *worker;
    weft_calendar *calendar;
};

static void *create(weft_worker *worker, void *shared)
{
    (void)shared;
    struct sequential *self = weft_alloc(worker, sizeof *self);
    *self = (struct sequential){worker, weft_calendar_new(worker)};
    return self;
}

static void receive(void *self, const weft_event *event)
{
    weft_calendar_push(((struct sequential *)self)->calendar, event);
}

static weft_time minimum(void *self)
{
    return weft_calendar_minimum(((struct sequential *)self)->calendar);
}

static bool step(void *self, uint32_t budget)
{
    weft_worker *worker = ((struct sequential *)self)->worker;
    weft_calendar *calendar = ((struct sequential *)self)->calendar;
    uint32_t executed = 0;
    for (; executed < budget && !worker->enough; executed++) {
        const weft_event *event = weft_calendar_take(calendar, worker->horizon);
        if (!event)
            break;
        weft_sends sends = weft_execute(worker, event);
        for (const weft_event *sent = sends.begin; sent != sends.end; sent = weft_event_next(sent))
            weft_calendar_push(calendar, sent);
    }
    weft_publish(worker, minimum(self));
    return executed > 0;
}

static void pending(void *self, weft_visit *visit, void *context)
{
    weft_calendar_visit(((struct sequential *)self)->calendar, visit, context);
}

static void discard(void *instance, weft_test *is_dead, void *context)
{
    weft_calendar_discard(((struct sequential *)instance)->calendar, is_dead, context);
}

static const weft_sync sequential = {
    .create = create,
    .receive = receive,
    .step = step,
    .minimum = minimum,
    .pending = pending,
    .discard = discard,
};

WEFT_PLUGIN = {WEFT_SYNC(sequential), .name = "sequential",
               .summary = "one worker runs every event in order", .needs = WEFT_NEEDS_ONE_WORKER};
