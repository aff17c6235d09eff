#include "kernel/setup/setup.h"

#include "kernel/config/text.h"
#include "kernel/hash.h"
#include "kernel/run/job.h"
#include "kernel/setup/graph.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { MOST_DECLARED = 65536, LONGEST_NAME = 200 };
static const size_t largest_input = (size_t)2 << 30;

/* Comes before set-up memory, whose size the plugin does not give back. */
struct allocation {
    _Alignas(CACHE_LINE) size_t size;
    size_t capacity;
};

static struct setup *setup_of(weft_setup *view)
{
    return (struct setup *)view;
}

void refuse_run(struct engine *engine, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    error_set(&engine->escape.error, WEFT_BAD_INPUT, NULL, format, args);
    va_end(args);
    longjmp(*engine->escape.to, 1);
}

WEFT_PRINTF(2, 0) static void refuse(weft_setup *view, const char *format, va_list args)
{
    struct setup *setup = setup_of(view);
    error_set(&setup->engine->escape.error, WEFT_BAD_INPUT, setup->plugin->descriptor.name, format,
              args);
}

WEFT_PRINTF(2, 0) static void warn(weft_setup *view, const char *format, va_list args)
{
    struct setup *setup = setup_of(view);
    struct error text = {0};
    error_set(&text, WEFT_FAILED, setup->plugin->descriptor.name, format, args);
    if (job_rank(setup->engine) == 0)
        warning(&setup->engine->hooks->warnings, "%s", text.message);
}

static const weft_setting *get(weft_setup *view, const char *option)
{
    const weft_setting *setting = plugin_setting(setup_of(view)->plugin, option);
    if (!setting)
        refuse_run(setup_of(view)->engine,
                   "%s asked for the option \"%s\", which it does not declare",
                   setup_of(view)->plugin->descriptor.name, option);
    return setting;
}

static void *resize(weft_setup *view, void *memory, size_t count, size_t size)
{
    struct pool *pool = &setup_of(view)->engine->pool;
    struct allocation *old = memory ? (struct allocation *)memory - 1 : NULL;
    size_t bytes = size && count > SIZE_MAX / 4 / size ? SIZE_MAX / 4 : count * size;
    if (old && bytes >= old->size && bytes <= old->capacity && count) {
        old->size = bytes;
        return memory;
    }
    struct allocation *fresh = NULL;
    if (count) {
        /* Room to spare keeps growing by one item at a time linear. */
        size_t capacity = old && bytes > old->size && bytes < old->size / 2 * 3 + 64
                              ? old->size / 2 * 3 + 64
                              : bytes;
        capacity = round_up(capacity, CACHE_LINE);
        fresh = pool_zeroed(pool, 1, sizeof *fresh + capacity);
        *fresh = (struct allocation){bytes, capacity};
        if (old)
            memcpy(fresh + 1, memory, bytes < old->size ? bytes : old->size);
    }
    if (old)
        pool_free(pool, old, sizeof *old + old->capacity);
    return fresh ? fresh + 1 : NULL;
}

static const char *keep_text(struct engine *engine, const char *text)
{
    return memcpy(pool_alloc(&engine->pool, strlen(text) + 1), text, strlen(text) + 1);
}

static char *read_text(weft_setup *view, const char *path, size_t *length)
{
    struct engine *engine = setup_of(view)->engine;
    struct error error = {0};
    size_t size = 0;
    engine->unkept_text = text_read(path, largest_input, &size, &error);
    if (!engine->unkept_text)
        return weft_refuse(view, "%s", error.message);
    char *text = memcpy(resize(view, NULL, size + 1, 1), engine->unkept_text, size);
    free(engine->unkept_text);
    engine->unkept_text = NULL;
    struct input_file input = {keep_text(engine, path), hash_bytes(0, text, size)};
    memcpy(buffer_extend(&engine->pool, &engine->inputs, sizeof input), &input, sizeof input);
    if (length)
        *length = size;
    return text;
}

/* ---- For models ---- */

static struct setup *model_setup(weft_setup *view)
{
    struct setup *setup = setup_of(view);
    if (setup->plugin->descriptor.kind != WEFT_KIND_MODEL)
        refuse_run(setup->engine, "%s used a service that is for models",
                   setup->plugin->descriptor.name);
    return setup;
}

static void set_lps(weft_setup *view, uint64_t lps)
{
    struct setup *setup = model_setup(view);
    if (lps < 1 || lps > WEFT_MAX_LPS)
        weft_refuse(view, "a model has from 1 to %u LPs, not %" PRIu64, WEFT_MAX_LPS, lps);
    else if (setup->declared_links)
        weft_refuse(view, "weft_set_lps must come before any link");
    else
        setup->engine->graph.lps = (uint32_t)lps;
}

static void add_link(weft_setup *view, weft_id from, weft_id to, weft_time delay)
{
    struct setup *setup = model_setup(view);
    uint32_t lps = setup->engine->graph.lps;
    setup->declared_links = true;
    if (from >= lps || to >= lps) {
        weft_refuse(view, "the link from LP %u to LP %u is outside its %u LPs", from, to, lps);
    } else if (delay < 0 || delay > WEFT_TIME_MAX) {
        weft_refuse(view, "the link from LP %u to LP %u has a delay of %" PRId64 " ticks", from, to,
                    delay);
    } else if (from != to) {
        weft_link *link = buffer_extend(&setup->engine->pool, &setup->links, sizeof *link);
        *link = (weft_link){from, to, delay};
    }
}

static void link_all(weft_setup *view, weft_time delay)
{
    struct setup *setup = model_setup(view);
    setup->declared_all_to_all = true;
    if (delay < 0)
        weft_refuse(view, "the all-to-all link has a delay of %" PRId64 " ticks", delay);
    setup->engine->graph.all_to_all = delay > WEFT_TIME_MAX ? WEFT_NEVER : delay;
}

/* Gives the handle. */
static uint32_t declare(struct engine *engine, struct declarations *list, struct declared item)
{
    if (list->count == MOST_DECLARED)
        refuse_run(engine, "a model declares at most %d results of a kind", MOST_DECLARED);
    if (!(list->count & (list->count - 1))) {
        struct declared *items = pool_alloc(&engine->pool, (2 * list->count + 1) * sizeof item);
        if (list->count)
            memcpy(items, list->items, list->count * sizeof item);
        list->items = items;
    }
    item.name = keep_text(engine, item.name);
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
    struct engine *engine = model_setup(view)->engine;
    if (!*item.name || strlen(item.name) > LONGEST_NAME)
        weft_refuse(view, "a result's name has from 1 to %d bytes", LONGEST_NAME);
    else if (clashes(&engine->counters, item.name) || clashes(&engine->histograms, item.name))
        weft_refuse(view, "the result \"%s\" is declared twice", item.name);
    return declare(engine, list, item);
}

static uint32_t counter(weft_setup *view, const char *name)
{
    return declare_result(view, &setup_of(view)->engine->counters, (struct declared){.name = name});
}

static uint32_t histogram(weft_setup *view, const char *name, double per_unit)
{
    if (!(per_unit > 0 && isfinite(per_unit)))
        weft_refuse(view, "the histogram \"%s\" needs a positive per_unit", name);
    return declare_result(view, &setup_of(view)->engine->histograms,
                          (struct declared){.name = name, .per_unit = per_unit});
}

static uint32_t stream(weft_setup *view, const char *option)
{
    struct engine *engine = model_setup(view)->engine;
    const char *path = get(view, option)->text;
    if (!path || !*path)
        return 0;
    return declare(engine, &engine->streams, (struct declared){.name = option, .path = path});
}

static const weft_setup_api setup_api = {
    .size = sizeof setup_api,
    .get = get,
    .refuse = refuse,
    .warn = warn,
    .resize = resize,
    .read_text = read_text,
    .set_lps = set_lps,
    .link = add_link,
    .link_all = link_all,
    .counter = counter,
    .histogram = histogram,
    .stream = stream,
};

void setup_begin(struct setup *setup, struct engine *engine, const struct plugin *plugin)
{
    *setup = (struct setup){
        .view = {.api = &setup_api,
                 .seed = engine->plan->seed,
                 .ticks_per_unit = engine->model ? engine->model->ticks_per_unit : 1,
                 .model_path = engine->model ? engine->plan->model->path : NULL},
        .engine = engine,
        .plugin = plugin,
    };
    engine->inside = plugin;
    if (plugin == engine->plan->model || plugin == engine->plan->transport)
        return;
    setup->view.workers = engine->all_workers;
    setup->view.processes = engine->all_workers / engine->local_workers;
    setup->view.graph = &engine->graph;
    if (setup->view.processes > 1 && (plugin->descriptor.needs & WEFT_NEEDS_ONE_WORKER))
        refuse_run(engine, "%s runs one worker, so it cannot run in %u processes",
                   plugin->descriptor.name, setup->view.processes);
    if (setup->view.processes > 1 && (plugin->descriptor.needs & WEFT_NEEDS_SHARED_MEMORY))
        refuse_run(engine,
                   "%s needs memory that all workers share, so it cannot run in %u processes; "
                   "choose another plugin of its kind",
                   plugin->descriptor.name, setup->view.processes);
}

void setup_end(struct setup *setup)
{
    setup->engine->inside = NULL;
    if (setup->engine->escape.error.status != WEFT_OK)
        longjmp(*setup->engine->escape.to, 1);
}

void setup_model(struct engine *engine)
{
    struct setup setup;
    engine->graph.link_size = sizeof(weft_link);
    setup_begin(&setup, engine, engine->plan->model);
    engine->model_shared = engine->model->setup(&setup.view);
    if (!engine->graph.lps)
        weft_refuse(&setup.view, "its setup did not call weft_set_lps");
    if (setup.declared_links && setup.declared_all_to_all)
        weft_refuse(&setup.view, "it declares both links and an all-to-all delay");
    setup_end(&setup);
    if (setup.declared_links) {
        engine->graph.all_to_all = -1;
        graph_build(&engine->graph, &engine->pool, &setup.links);
    }
    if (engine->plan->trace_path)
        engine->trace_stream = declare(engine, &engine->streams,
                                       (struct declared){"trace", 0, engine->plan->trace_path});
}

static void *setup_algorithm(struct engine *engine, const struct plugin *plugin,
                             void *(*its_setup)(weft_setup *setup))
{
    struct setup setup;
    setup_begin(&setup, engine, plugin);
    void *shared = its_setup ? its_setup(&setup.view) : NULL;
    setup_end(&setup);
    return shared;
}

void setup_algorithms(struct engine *engine)
{
    engine->sync_shared = setup_algorithm(engine, engine->plan->sync, engine->sync->setup);
    if (engine->gvt)
        engine->gvt_shared = setup_algorithm(engine, engine->plan->gvt, engine->gvt->setup);
}
