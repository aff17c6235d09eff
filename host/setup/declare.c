/* Checks and keeps each of a model's declarations. */
#include "host/setup/declare.h"

#include "kernel/graph.h"

#include <inttypes.h>
#include <math.h>

enum { MOST_DECLARED = 65536, LONGEST_NAME = 200 };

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
    list->items[list->count] = item;
    return ++list->count;
}

/* Whether one name would replace the other in the result. */
static bool clashes(const struct declarations *list, const char *name)
{
    for (uint32_t i = 0; i < list->count; i++) {
        const char *other = list->items[i].name;
        size_t same = 0;
        while (name[same] && name[same] == other[same])
            same++;
        if ((!name[same] && (!other[same] || other[same] == '.')) ||
            (!other[same] && name[same] == '.'))
            return true;
    }
    return false;
}

static uint32_t declare_result(weft_setup *view, struct declarations *list, struct declared item)
{
    struct context *context = model_setup(view)->context;
    if (!*item.name || strlen(item.name) > LONGEST_NAME)
        weft_refuse(view, "a result's name has from 1 to %d bytes", LONGEST_NAME);
    else if (clashes(&context->model.counters, item.name) ||
             clashes(&context->model.histograms, item.name))
        weft_refuse(view, "the result \"%s\" is declared twice", item.name);
    return declare(context, list, item);
}

uint32_t declare_counter(weft_setup *view, const char *name)
{
    return declare_result(view, &setup_of(view)->context->model.counters,
                          (struct declared){.name = name});
}

uint32_t declare_histogram(weft_setup *view, const char *name, double per_unit)
{
    if (!(per_unit > 0 && isfinite(per_unit)))
        weft_refuse(view, "the histogram \"%s\" needs a positive per_unit", name);
    return declare_result(view, &setup_of(view)->context->model.histograms,
                          (struct declared){.name = name, .per_unit = per_unit});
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

void declarations_close(struct setup *setup)
{
    struct context *context = setup->context;
    if (!context->model.graph.lps)
        weft_refuse(&setup->view, "its setup did not call weft_set_lps");
    if (setup->declared_links && setup->declared_all_to_all)
        weft_refuse(&setup->view, "it declares both links and an all-to-all delay");
    setup_end(setup);
    context->model.graph.link_size = sizeof(weft_link);
    if (setup->declared_links) {
        context->model.graph.all_to_all = -1;
        graph_build(&context->model.graph, &context->pool, &setup->links);
    }
    if (context->plan->trace_path)
        context->model.trace_stream =
            declare(context, &context->model.streams,
                    (struct declared){"trace", 0, context->plan->trace_path});
}
