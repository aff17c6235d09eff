/* A model whose descriptor has the fault that the environment's FAULT names. */
#include <stdlib.h>
#include <string.h>
#include <weft/model.h>

static const void *setup(weft_setup *setup)
{
    weft_set_lps(setup, (uint64_t)weft_get(setup, "second")->integer);
    return NULL;
}

static void event(weft_lp *lp, void *state, const weft_event *event)
{
    (void)lp, (void)state, (void)event;
}

static void summarize(weft_summary *summary, const void *shared)
{
    (void)shared;
    weft_put_integer(summary, "summarized", 1);
}

/* Options as an earlier header might have laid them out. */
static const struct old_option {
    const char *name;
    uint32_t type;
    const char *fallback;
} old_options[] = {{"first", WEFT_INTEGER, "7"}, {"second", WEFT_INTEGER, "8"}};

static weft_option options[] = {{"first", WEFT_INTEGER, .fallback = "1"},
                                {"second", WEFT_INTEGER, .fallback = "2"}};
static weft_model model = {
    .unit = "step", .ticks_per_unit = 3, .setup = setup, .event = event, .summarize = summarize};
WEFT_EXPORT weft_plugin weft_descriptor = {WEFT_MODEL(model), .name = "faulty",
                                           WEFT_OPTIONS(options)};

static bool is(const char *fault)
{
    const char *wanted = getenv("FAULT");
    return wanted && strcmp(wanted, fault) == 0;
}

static void shrink_tables(weft_plugin *plugin)
{
    plugin->size = offsetof(weft_plugin, needs);
    plugin->needs = UINT64_MAX; /* past the stated size, so the host must not see it */
    plugin->table_size = offsetof(weft_model, summarize);
    plugin->options = (const void *)old_options;
    plugin->option_size = sizeof *old_options;
}

__attribute__((constructor)) static void damage(void)
{
    weft_plugin *plugin = &weft_descriptor;
    if (is("older"))
        shrink_tables(plugin);
    if (is("newer"))
        plugin->abi = WEFT_ABI + 1;
    if (is("size"))
        plugin->size = 0;
    if (is("kind"))
        plugin->kind = 99;
    if (is("name"))
        plugin->name = "other";
    if (is("needs"))
        plugin->needs = 1ULL << 40;
    if (is("table"))
        plugin->table = NULL;
    if (is("callback"))
        model.event = NULL;
    if (is("ticks"))
        model.ticks_per_unit = 0;
    if (is("options"))
        plugin->options = NULL;
    if (is("twice"))
        options[1].name = "first";
    if (is("unnamed"))
        options[1].name = NULL;
    if (is("type"))
        options[1].type = 0;
    if (is("choice"))
        options[1].type = WEFT_CHOICE;
    if (is("default"))
        options[1].fallback = "two";
}
