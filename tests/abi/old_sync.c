/* A sequential protocol that needs nothing but the headers. It undoes each event once. */
#include <weft/sync.h>

enum { SLOTS = 256, SLOT_BYTES = 256 };

struct list {
    weft_worker *worker;
    size_t count;
    weft_event slots[SLOTS][SLOT_BYTES / sizeof(weft_event)]; /* the earliest is last */
};

static void *create(weft_worker *worker, void *shared)
{
    (void)shared;
    struct list *self = weft_alloc(worker, sizeof *self);
    self->worker = worker;
    self->count = 0;
    return self;
}

static void receive(void *instance, const weft_event *event)
{
    struct list *self = instance;
    if (self->count == SLOTS || weft_event_bytes(event) > SLOT_BYTES)
        weft_abort(self->worker, "the model is too large");
    size_t at = self->count++;
    for (; at && weft_event_before(self->slots[at - 1], event); at--)
        weft_event_copy(self->slots[at], self->slots[at - 1]);
    weft_event_copy(self->slots[at], event);
}

static weft_time minimum(void *instance)
{
    const struct list *self = instance;
    return self->count ? self->slots[self->count - 1]->time : WEFT_NEVER;
}

static bool step(void *instance, uint32_t budget)
{
    struct list *self = instance;
    weft_worker *worker = self->worker;
    bool runs = budget && minimum(self) < worker->horizon;
    if (runs) {
        const weft_event *event = self->slots[--self->count];
        const weft_record *record = weft_record_of(worker, event->target);
        void *saved = weft_alloc(worker, weft_record_bytes(record));
        weft_record_copy(saved, record);
        weft_trail *trail = NULL;
        weft_speculate(worker, event, &trail);
        weft_undo(worker, event->target, saved, trail);
        weft_dealloc(worker, saved, weft_record_bytes(record));
        weft_sends sends = weft_execute(worker, event);
        for (event = sends.begin; event != sends.end; event = weft_event_next(event))
            receive(self, event);
    }
    weft_publish(worker, minimum(self));
    return runs;
}

static void pending(void *instance, weft_visit *visit, void *context)
{
    const struct list *self = instance;
    for (size_t i = 0; i < self->count; i++)
        visit(context, self->slots[i]);
}

static const weft_sync list = {
    .create = create, .receive = receive, .step = step, .minimum = minimum, .pending = pending};

WEFT_PLUGIN = {WEFT_SYNC(list), .name = "old_sync", .needs = WEFT_NEEDS_ONE_WORKER};
