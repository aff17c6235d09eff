/* A faulty GVT: the least local minimum, with no thought for events in flight. */
#include <weft/gvt.h>
#include <weft/toolkit/rounds.h>

static weft_time reduced(void *self, weft_time least, const int64_t *sums)
{
    (void)self, (void)sums;
    return least;
}

static const weft_rounds_rules rules = {.reduced = reduced};

static void *create(weft_worker *worker, void *shared)
{
    (void)shared;
    weft_rounds *rounds = weft_alloc(worker, sizeof *rounds);
    *rounds = weft_rounds_new(worker, 2, &rules, NULL);
    return rounds;
}

static void message(void *rounds, uint32_t from, const void *data, size_t size)
{
    (void)from, (void)size;
    weft_rounds_take(rounds, data);
}

static void urgent(void *rounds)
{
    weft_rounds_want(rounds);
}

static bool step(void *instance, uint32_t executed)
{
    (void)executed;
    weft_rounds *rounds = instance;
    if (weft_rounds_step(rounds))
        weft_rounds_answer(rounds, weft_local_minimum(rounds->wave.worker), NULL);
    return weft_rounds_busy(rounds);
}

static const weft_gvt heedless = {
    .create = create, .message = message, .step = step, .urgent = urgent};

WEFT_PLUGIN = {WEFT_GVT(heedless), .name = "heedless", .summary = "ignores events in flight"};
