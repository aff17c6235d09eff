/* A model whose options say what it counts, samples, declares and puts in its result. Each LP
 * has one event at each of the times 1 to `rounds`. */
#include <stdio.h>
#include <weft/toolkit/fifo.h>
#include <weft/toolkit/text.h>

static const weft_option options[] = {
    {"lps", WEFT_INTEGER, "1", "1", .help = "LPs"},
    {"rounds", WEFT_INTEGER, "1", "1", .help = "events of each LP"},
    {"amount", WEFT_INTEGER, "0", .help = "what each event adds to `sum`"},
    {"turn", WEFT_INTEGER, "1000000", .help = "after this time, events subtract it"},
    {"from", WEFT_INTEGER, "0", .help = "the first of `samples`"},
    {"step", WEFT_INTEGER, "1", .help = "from one sample to the next"},
    {"samples", WEFT_INTEGER, "0", .help = "how many LP 0 takes"},
    {"counters", WEFT_INTEGER, "0", .help = "declare so many more: link.N counts N"},
    {"declare", WEFT_TEXT, .help = "the name of one more counter"},
    {"put", WEFT_TEXT, .help = "the name under which summarize puts the total of `sum`"},
    {"null", WEFT_TEXT, "", .help = "the call that is given NULL"},
    {"table", WEFT_INPUT, .help = "a file to read"},
    {"out", WEFT_OUTPUT, .help = "a file to write"},
};

struct tally {
    int64_t rounds, amount, turn, from, step, samples, counters;
    const char *put, *null;
    weft_counter sum, *links;
    weft_histogram histogram;
    weft_stream out;
};

/* NULL for the call that the option `null` names. */
static void *unless(const struct tally *tally, const char *call, const void *pointer)
{
    return strcmp(tally->null, call) == 0 ? NULL : (void *)pointer;
}

static bool is(const struct tally *tally, const char *call)
{
    return !unless(tally, call, tally);
}

static void misuse_setup(weft_setup *setup, const struct tally *tally)
{
    weft_text text = {0};
    if (is(tally, "refuse"))
        weft_refuse(setup, unless(tally, "refuse", "%d"), 0);
    if (is(tally, "warn"))
        weft_warn(setup, unless(tally, "warn", "%d"), 0);
    if (is(tally, "read"))
        weft_read_text(setup, weft_get(setup, "table")->text, NULL);
    if (is(tally, "path"))
        weft_read_text(setup, NULL, NULL);
    if (strncmp(tally->null, "text", 4) != 0 ||
        !weft_text_open(unless(tally, "text", &text), setup, weft_get(setup, "table")->text))
        return;
    weft_text_integer(&text, is(tally, "text_what") ? "x" : "1", NULL, 0, 1);
    weft_text_refuse(&text, unless(tally, "text_refuse", "%d"), 0);
}

static const void *setup(weft_setup *setup)
{
    struct tally *tally = weft_setup_alloc(setup, 1, sizeof *tally);
    *tally = (struct tally){.rounds = weft_get(setup, "rounds")->integer,
                            .amount = weft_get(setup, "amount")->integer,
                            .turn = weft_get(setup, "turn")->integer,
                            .from = weft_get(setup, "from")->integer,
                            .step = weft_get(setup, "step")->integer,
                            .samples = weft_get(setup, "samples")->integer,
                            .counters = weft_get(setup, "counters")->integer,
                            .put = weft_get(setup, "put")->text,
                            .null = weft_get(setup, "null")->text};
    weft_set_lps(setup, (uint64_t)weft_get(setup, unless(tally, "get", "lps"))->integer);
    weft_link_all(setup, 1);
    tally->sum = weft_add_counter(setup, unless(tally, "counter", "sum"));
    tally->histogram = weft_add_histogram(setup, unless(tally, "histogram", "samples"), 1);
    tally->out = weft_add_stream(setup, unless(tally, "stream", "out"));
    tally->links = weft_setup_alloc(setup, (size_t)tally->counters, sizeof *tally->links);
    for (int i = 0; i < tally->counters; i++) {
        char name[32];
        snprintf(name, sizeof name, "link.%d", i);
        tally->links[i] = weft_add_counter(setup, name);
    }
    if (weft_get(setup, "declare")->present)
        weft_add_counter(setup, weft_get(setup, "declare")->text);
    misuse_setup(setup, tally);
    return tally;
}

static void init(weft_lp *lp, void *state)
{
    (void)state;
    const struct tally *tally = lp->shared;
    for (int64_t i = 0; !lp->id && i < tally->samples; i++)
        weft_sample(lp, tally->histogram,
                    (int64_t)((uint64_t)tally->from + (uint64_t)i * (uint64_t)tally->step));
    for (int64_t i = 0; !lp->id && i < tally->counters; i++)
        weft_count(lp, tally->links[i], i);
    weft_send(lp, lp->id, 1, 0, NULL, 0);
}

static void event(weft_lp *lp, void *state, const weft_event *event)
{
    (void)event;
    const struct tally *tally = lp->shared;
    weft_count(lp, tally->sum, lp->now > tally->turn ? -tally->amount : tally->amount);
    if (lp->now < tally->rounds)
        weft_send(lp, (lp->id + 1) % lp->lps, 1, 0, NULL, 0);
    weft_write(lp, tally->out, unless(tally, "write", "ab"), 2);
    weft_print(lp, tally->out, unless(tally, "print", "%d\n"), 0);
    if (is(tally, "fail"))
        weft_fail(lp, unless(tally, "fail", "%d"), 0);
    weft_fifo_push(lp, unless(tally, "push", state), unless(tally, "item", "ab"), 2);
    weft_fifo_peek(lp, unless(tally, "peek", state), 0, 2);
    weft_fifo_pop(lp, unless(tally, "pop", state), NULL, 2);
    weft_fifo_clear(lp, unless(tally, "clear", state));
}

static void summarize(weft_summary *summary, const void *shared)
{
    const struct tally *tally = shared;
    if (tally->put)
        weft_put_integer(summary, tally->put, weft_total(summary, tally->sum));
    weft_put_integer(summary, unless(tally, "put_integer", "integer"), 1);
    weft_put_real(summary, unless(tally, "put_real", "real"), 1);
    weft_put_text(summary, unless(tally, "put_text", "text"), unless(tally, "put_value", "a"));
}

static const weft_model model = {.unit = "steps",
                                 .ticks_per_unit = 1,
                                 .state_size = sizeof(weft_fifo),
                                 .setup = setup,
                                 .init = init,
                                 .event = event,
                                 .summarize = summarize};

WEFT_PLUGIN = {WEFT_MODEL(model), .name = "tally", .summary = "counts what it is told to",
               WEFT_OPTIONS(options)};
