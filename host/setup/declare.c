/* Checks and keeps each of a model's declarations. */
#include "host/setup/declare.h"

#include "kernel/graph.h"

#include <inttypes.h>
#include <math.h>

enum { MOST_DECLARED = 65536, LONGEST_NAME = 200, MOST_ENTRIES = INT32_MAX };

static struct setup *model_setup(weft_setup *view)
{
    struct setup *setup = setup_of(view);
    if (setup->plugin->descriptor.kind != WEFT_KIND_MODEL)
        refuse_run(&setup->context->abort, "%s used a service that is for models",
                   setup->plugin->descriptor.name);
    return setup;
}

void declare_lps(weft_setup *view, uint64_t lps)
{
    struct setup *setup = model_setup(view);
    if (lps < 1 || lps > WEFT_MAX_LPS)
        weft_refuse(view, "a model has from 1 to %u LPs, not %" PRIu64, WEFT_MAX_LPS, lps);
    else if (setup->declared_links)
        weft_refuse(view, "weft_set_lps must come before any link");
    else
        setup->context->model.graph.lps = (uint32_t)lps;
}

void declare_link(weft_setup *view, weft_id from, weft_id to, weft_time delay)
{
    struct setup *setup = model_setup(view);
    uint32_t lps = setup->context->model.graph.lps;
    setup->declared_links = true;
    if (from >= lps || to >= lps) {
        weft_refuse(view, "the link from LP %u to LP %u is outside its %u LPs", from, to, lps);
    } else if (delay < 0 || delay > WEFT_TIME_MAX) {
        weft_refuse(view, "the link from LP %u to LP %u has a delay of %" PRId64 " ticks", from, to,
                    delay);
    } else if (from != to) {
        weft_link *link = buffer_extend(&setup->context->pool, &setup->links, sizeof *link);
        *link = (weft_link){from, to, delay};
    }
}

void declare_all_links(weft_setup *view, weft_time delay)
{
    struct setup *setup = model_setup(view);
    setup->declared_all_to_all = true;
    if (delay < 0)
        weft_refuse(view, "the all-to-all link has a delay of %" PRId64 " ticks", delay);
    setup->context->model.graph.all_to_all = delay > WEFT_TIME_MAX ? WEFT_NEVER : delay;
}

/* Gives the handle. */
static uint32_t declare(struct context *context, struct declarations *list, struct declared item)
{
    if (list->count == MOST_DECLARED)
        refuse_run(&context->abort, "a model declares at most %d results of a kind", MOST_DECLARED);
    if (!(list->count & (list->count - 1))) {
        struct declared *items = pool_alloc(&context->pool, (2 * list->count + 1) * sizeof item);
        if (list->count)
            memcpy(items, list->items, list->count * sizeof item);
        list->items = items;
    }
    item.name = pool_text(&context->pool, item.name);
    names_add_in(&context->pool, &list->index, item.name, strlen(item.name), list->count);
    list->items[list->count] = item;
    return ++list->count;
}

uint32_t declared_find(const struct declarations *list, const char *name)
{
    return (uint32_t)names_find(&list->index, name, strlen(name), list->count);
}

/* Takes a result's name, and that of each group on its way: "a.b" needs the group "a". */
static void claim_name(struct setup *setup, const char *name)
{
    enum { UNUSED, GROUP, RESULT };
    for (size_t length = strcspn(name, ".");; length += 1 + strcspn(name + length + 1, ".")) {
        size_t wanted = name[length] ? GROUP : RESULT;
        size_t found = names_find(&setup->results, name, length, UNUSED);
        if (found == RESULT && wanted == RESULT)
            weft_refuse(&setup->view, "the result \"%s\" is declared twice", name);
        else if (found != UNUSED && found != wanted)
            weft_refuse(&setup->view,
                        "\"%.*s\" is declared twice: as a result, and as a group of results",
                        (int)length, name);
        names_add_in(&setup->context->pool, &setup->results, name, length, wanted);
        if (wanted == RESULT)
            return;
    }
}

static uint32_t declare_result(weft_setup *view, struct declarations *list, struct declared item)
{
    struct setup *setup = model_setup(view);
    uint32_t handle = declare(setup->context, list, item);
    if (!*item.name || strlen(item.name) > LONGEST_NAME)
        weft_refuse(view, "a result's name has from 1 to %d bytes", LONGEST_NAME);
    else
        claim_name(setup, list->items[handle - 1].name);
    return handle;
}

uint32_t declare_counter(weft_setup *view, const char *name)
{
    setup_require(view, name, "a counter's name");
    return declare_result(view, &setup_of(view)->context->model.counters,
                          (struct declared){.name = name});
}

uint32_t declare_histogram(weft_setup *view, const char *name, double per_unit)
{
    setup_require(view, name, "a histogram's name");
    if (!(per_unit > 0 && isfinite(per_unit)))
        weft_refuse(view, "the histogram \"%s\" needs a positive per_unit", name);
    return declare_result(view, &setup_of(view)->context->model.histograms,
                          (struct declared){.name = name, .per_unit = per_unit});
}

/* `entries` is 0 for one that is no array. */
uint32_t declare_statistic(weft_setup *view, const char *name, uint32_t kind, uint64_t entries)
{
    struct context *context = model_setup(view)->context;
    struct declared_model *model = &context->model;
    setup_require(view, name, "a statistic's name");
    if (kind == WEFT_SERIES && context->plan->sample_every == WEFT_NEVER)
        return 0;
    if (entries > MOST_ENTRIES || kind < WEFT_TALLY || kind > WEFT_SERIES)
        weft_refuse(view, "the array \"%s\" must have from 1 to %d entries", name, MOST_ENTRIES);
    if (model->statistics.count == MOST_DECLARED - 1)
        weft_refuse(view, "a model has at most %d tallies and levels; use arrays",
                    MOST_DECLARED - 1);
    if (kind != WEFT_TALLY && in_group(name, "time"))
        weft_refuse(view, "a level cannot be named \"%s\", since its series has a time", name);
    *(struct statistic_spec *)buffer_extend(&context->pool, &model->statistic_specs,
                                            sizeof(struct statistic_spec)) =
        (struct statistic_spec){kind, entries ? (uint32_t)entries : 1};
    return declare_result(view, &model->statistics,
                          (struct declared){.name = name, .is_array = entries > 0});
}

void declare_unit(weft_setup *view, const char *name, const char *unit)
{
    struct context *context = model_setup(view)->context;
    setup_require(view, name, "a result's name");
    setup_require(view, unit, "a unit");
    declare(context, &context->model.units,
            (struct declared){.name = name, .unit = pool_text(&context->pool, unit)});
}

weft_time read_warmup(weft_setup *view)
{
    struct context *context = model_setup(view)->context;
    context->model.reads_warmup = true;
    return context->plan->warmup;
}

void declare_stop(weft_setup *view, weft_time period)
{
    struct context *context = model_setup(view)->context;
    context->model.stop_period = period ? period : context->plan->sample_every;
    if (period < 0 || period > WEFT_TIME_MAX)
        weft_refuse(view, "weft_allow_stop has a period of %" PRId64 " ticks", period);
    else if (context->model.stop_period == WEFT_NEVER)
        weft_refuse(view, "it stops the run at a sample time, so set sample_every");
}

void declare_change(weft_setup *view, const char *option)
{
    struct context *context = model_setup(view)->context;
    weft_get(view, option);
    declare(context, &context->model.changeable, (struct declared){.name = option});
}

uint32_t declare_stream(weft_setup *view, const char *option)
{
    struct context *context = model_setup(view)->context;
    const char *path = weft_get(view, option)->text;
    if (!path || !*path)
        return 0;
    return declare(context, &context->model.streams,
                   (struct declared){.name = option, .path = path});
}

static uint32_t declare_host_stream(struct context *context, const char *key, const char *path)
{
    return path ? declare(context, &context->model.streams,
                          (struct declared){.name = key, .path = path})
                : 0;
}

static void warn_of_idle_keys(struct setup *setup)
{
    const struct plan *plan = setup->context->plan;
    const struct declared_model *model = &setup->context->model;
    const struct statistic_spec *specs = (const void *)model->statistic_specs.data;
    bool has_statistics = false;
    for (uint32_t i = 0; i < model->statistics.count; i++)
        has_statistics |= specs[i].kind != WEFT_SERIES;
    if (plan->warmup && !has_statistics && !model->reads_warmup)
        weft_warn(&setup->view, "it has no tallies or levels, so warmup changes nothing%s",
                  plugin_setting(plan->model, "warmup") ? "; it has a warmup option of its own"
                                                        : "");
    if (plan->statistics_path && !has_statistics)
        weft_warn(&setup->view, "it has no tallies or levels for statistics_csv");
    if (plan->warmup && plan->warmup >= plan->end_time && has_statistics && !plan->checkpoint_path)
        weft_warn(&setup->view, "the run ends within the warmup, so its statistics are empty");
}

void declarations_close(struct setup *setup)
{
    struct context *context = setup->context;
    if (!context->model.graph.lps)
        weft_refuse(&setup->view, "its setup did not call weft_set_lps");
    if (setup->declared_links && setup->declared_all_to_all)
        weft_refuse(&setup->view, "it declares both links and an all-to-all delay");
    if (context->plan->model->model.should_stop && !context->model.stop_period)
        declare_stop(&setup->view, 0);
    if (!has_failed(&context->abort))
        warn_of_idle_keys(setup);
    setup_end(setup);
    context->model.graph.link_size = sizeof(weft_link);
    if (setup->declared_links) {
        context->model.graph.all_to_all = -1;
        graph_build(&context->model.graph, &context->pool, &setup->links);
    }
    struct declared_model *model = &context->model;
    const struct plan *plan = context->plan;
    model->own_streams = model->streams.count;
    model->trace_stream = declare_host_stream(context, "trace", plan->trace_path);
    model->series_stream = declare_host_stream(context, "series_csv", plan->series_path);
    model->statistics_stream =
        declare_host_stream(context, "statistics_csv", plan->statistics_path);
}
