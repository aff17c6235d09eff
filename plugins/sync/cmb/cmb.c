/* Null messages (Chandy, Misra and Bryant), between workers in place of LPs. A worker
 * executes what lies before the least promise on its inputs, and promises its own next
 * time plus each channel's lookahead. It waits for its neighbours alone.
 *
 * Invariant: no event that has yet to arrive is earlier than `safe`. */
#include <weft/toolkit/nulls.h>

static const weft_option options[] = {WEFT_NEIGHBOURS_OPTION};

static void *setup(weft_setup *setup)
{
    return weft_lookahead_new(setup, (uint32_t)weft_get(setup, "max_neighbours")->integer);
}

static void *create(weft_worker *worker, void *shared)
{
    weft_nulls *self = weft_alloc(worker, sizeof *self);
    *self = weft_nulls_new(worker, shared);
    return self;
}

static bool step(void *instance, uint32_t budget)
{
    weft_nulls *self = instance;
    weft_conservative *core = &self->core;
    weft_time was_safe = self->safe;
    bool closed = weft_nulls_begin_step(self);
    core->cycles += self->safe > was_safe;
    /* A longer step would leave a neighbour waiting, and the two would then take turns. */
    weft_time stride = weft_time_add(weft_conservative_minimum(core), core->lookahead->limit.delay);
    uint32_t executed = weft_conservative_run(core, weft_time_min(self->safe, stride), budget);
    weft_time minimum = weft_conservative_minimum(core);
    weft_nulls_offer(self, minimum);
    weft_urgency urgency = minimum < weft_time_min(self->safe, core->worker->horizon)
                               ? WEFT_BUSY
                               : weft_nulls_urgency(self, minimum, core->lookahead->limit.delay);
    return weft_conservative_end_step(core, executed, minimum, urgency) || closed || executed;
}

static const weft_sync cmb = {
    .setup = setup,
    .create = create,
    .receive = weft_conservative_receive,
    .marker = weft_nulls_marker,
    .step = step,
    .minimum = weft_conservative_minimum,
    .pending = weft_conservative_pending,
    .report = weft_conservative_report,
    .discard = weft_conservative_discard,
};

WEFT_PLUGIN = {WEFT_SYNC(cmb), .name = "cmb",
               .summary = "conservative: null messages between neighbouring workers",
               .needs = WEFT_NEEDS_LOOKAHEAD, WEFT_OPTIONS(options)};
