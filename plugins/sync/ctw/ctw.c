/* Conservative time windows (Lubachevsky, Ayani). All workers execute one window, from
 * the earliest pending event to that time plus the least lookahead between workers.
 * A cut then finds the start of the next, so an idle stretch costs one cycle.
 *
 * Invariant: what a window sends to another worker lies at or after its ceiling, and
 * arrives before the cut that opens the next window closes. */
#include <weft/toolkit/conservative.h>

struct ctw {
    weft_conservative core;
    weft_time ceiling;
};

static void *setup(weft_setup *setup)
{
    return weft_lookahead_new(setup, 0);
}

static void *create(weft_worker *worker, void *shared)
{
    struct ctw *self = weft_alloc(worker, sizeof *self);
    *self = (struct ctw){weft_conservative_new(worker, shared), worker->floor};
    return self;
}

static void marker(void *instance, uint32_t from, const void *data, size_t size)
{
    (void)from, (void)size;
    weft_cut_marker(&((struct ctw *)instance)->core.cut, data);
}

/* A cut in the middle of a window, or past the horizon, only raises the floor. */
static void open_window(struct ctw *self, weft_time earliest)
{
    if (earliest < self->ceiling || earliest >= self->core.worker->horizon)
        return;
    self->ceiling = weft_time_add(earliest, self->core.lookahead->limit.delay);
    self->core.cycles++;
}

static bool step(void *instance, uint32_t budget)
{
    struct ctw *self = instance;
    weft_conservative *core = &self->core;
    bool closed = weft_conservative_publish(core);
    if (closed)
        open_window(self, core->cut.value);
    uint32_t executed = weft_conservative_run(core, self->ceiling, budget);
    weft_time minimum = weft_conservative_minimum(core);
    bool stuck = minimum >= weft_time_min(self->ceiling, core->worker->horizon);
    bool joined =
        weft_conservative_end_step(core, executed, minimum, stuck ? WEFT_STUCK : WEFT_BUSY);
    return closed || executed || joined;
}

static const weft_sync ctw = {
    .setup = setup,
    .create = create,
    .receive = weft_conservative_receive,
    .marker = marker,
    .step = step,
    .minimum = weft_conservative_minimum,
    .pending = weft_conservative_pending,
    .report = weft_conservative_report,
    .discard = weft_conservative_discard,
};

WEFT_PLUGIN = {WEFT_SYNC(ctw), .name = "ctw",
               .summary = "conservative: global time windows, one lookahead long",
               .needs = WEFT_NEEDS_LOOKAHEAD};
