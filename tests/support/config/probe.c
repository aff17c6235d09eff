/* A model with an option of every type. Its results are the values that it was given, and it
 * runs one event every unit of time for as long as `ticking` says. */
#include <unistd.h>
#include <weft/model.h>

static const weft_option options[] = {
    {"count", WEFT_INTEGER, "0", .help = "any integer"},
    {"small", WEFT_INTEGER, "5", "1", "10", .help = "an integer with a range"},
    {"share", WEFT_REAL, "0.25", "0", "1", .help = "a real with a range"},
    {"real", WEFT_REAL, .help = "any real"},
    {"flag", WEFT_BOOLEAN, "false", .help = "a boolean"},
    {"label", WEFT_TEXT, "none", .help = "any text"},
    {"colour", WEFT_CHOICE, "red", .words = "red|green|blue", .help = "a choice"},
    {"delay", WEFT_TIME, "auto", .words = "auto|off", .help = "a time or a word"},
    {"pause", WEFT_DURATION, "0", .help = "a duration"},
    {"room", WEFT_BYTES, "1KiB", .help = "a size"},
    {"input", WEFT_INPUT, .help = "a path"},
    {"log", WEFT_OUTPUT, "probe.log", .help = "a path with a default"},
    {"ticking", WEFT_BOOLEAN, "false", .help = "never run out of events"},
    {"hang", WEFT_INPUT, .help = "read this file in set-up, and then never return"},
    {"warn", WEFT_TEXT, .help = "a warning to give in set-up"},
    {"fail", WEFT_BOOLEAN, "false", .help = "fail at the first event"},
};

enum { OPTIONS = sizeof options / sizeof *options, TICKS_PER_MS = 1000000 };

struct probe {
    const weft_setting *settings[OPTIONS];
    bool ticking, fail;
};

static const void *setup(weft_setup *setup)
{
    struct probe *probe = weft_setup_alloc(setup, 1, sizeof *probe);
    for (int i = 0; i < OPTIONS; i++)
        probe->settings[i] = weft_get(setup, options[i].name);
    probe->ticking = weft_get(setup, "ticking")->integer;
    probe->fail = weft_get(setup, "fail")->integer;
    if (weft_get(setup, "warn")->present)
        weft_warn(setup, "%s", weft_get(setup, "warn")->text);
    size_t length = 0;
    const char *hang = weft_get(setup, "hang")->text;
    if (hang && weft_read_text(setup, hang, &length))
        for (;;)
            sleep(1);
    weft_set_lps(setup, 1);
    return probe;
}

static void init(weft_lp *lp, void *state)
{
    (void)state;
    weft_send(lp, lp->id, TICKS_PER_MS, 0, NULL, 0);
}

static void event(weft_lp *lp, void *state, const weft_event *event)
{
    (void)event;
    const struct probe *probe = lp->shared;
    if (probe->fail)
        weft_fail(lp, "failing as asked");
    if (probe->ticking)
        init(lp, state);
}

static void summarize(weft_summary *summary, const void *shared)
{
    const struct probe *probe = shared;
    for (int i = 0; i < OPTIONS; i++) {
        const weft_setting *setting = probe->settings[i];
        if (setting->text)
            weft_put_text(summary, options[i].name, setting->text);
        else if (setting->present && options[i].type == WEFT_REAL)
            weft_put_real(summary, options[i].name, setting->real);
        else if (setting->present)
            weft_put_integer(summary, options[i].name, setting->integer);
    }
}

static const weft_model probe = {.unit = "ms",
                                 .ticks_per_unit = TICKS_PER_MS,
                                 .ticks_per_second = 1000000000,
                                 .setup = setup,
                                 .init = init,
                                 .event = event,
                                 .summarize = summarize};

WEFT_PLUGIN = {WEFT_MODEL(probe), .name = "probe", .summary = "shows its options",
               WEFT_OPTIONS(options)};
