#include "host/setup/setup.h"

#include "base/hash.h"
#include "host/config/text.h"
#include "host/setup/declare.h"
#include "kernel/run/job.h"

#include <stdlib.h>

static const size_t largest_input = (size_t)2 << 30;

/* Comes before set-up memory, whose size the plugin does not give back. */
struct allocation {
    _Alignas(CACHE_LINE) size_t size;
    size_t capacity;
};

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
    struct input_file input = {pool_text(&engine->pool, path), hash_bytes(0, text, size)};
    memcpy(buffer_extend(&engine->pool, &engine->inputs, sizeof input), &input, sizeof input);
    if (length)
        *length = size;
    return text;
}

static const weft_setup_api setup_api = {
    .size = sizeof setup_api,
    .get = get,
    .refuse = refuse,
    .warn = warn,
    .resize = resize,
    .read_text = read_text,
    .set_lps = declare_lps,
    .link = declare_link,
    .link_all = declare_all_links,
    .counter = declare_counter,
    .histogram = declare_histogram,
    .stream = declare_stream,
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
    setup_begin(&setup, engine, engine->plan->model);
    engine->model_shared = engine->model->setup(&setup.view);
    declarations_close(&setup);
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
