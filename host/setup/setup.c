/* The set-up services that every kind of plugin has: options, memory and input files. */
#include "host/setup/setup.h"

#include "base/hash.h"
#include "host/config/text.h"
#include "host/setup/declare.h"

#include <stdio.h>
#include <stdlib.h>

static const size_t largest_input = (size_t)2 << 30;

/* Comes before set-up memory, whose size the plugin does not give back. */
struct allocation {
    _Alignas(CACHE_LINE) size_t size;
    size_t capacity;
};

void setup_require(weft_setup *view, const void *pointer, const char *what)
{
    if (!pointer)
        refuse_run(&setup_of(view)->context->abort, "%s: %s is NULL",
                   setup_of(view)->plugin->descriptor.name, what);
}

WEFT_PRINTF(2, 0) static void refuse(weft_setup *view, const char *format, va_list args)
{
    setup_require(view, format, "the format of weft_refuse");
    struct setup *setup = setup_of(view);
    error_set(&setup->context->abort.error, WEFT_BAD_INPUT, setup->plugin->descriptor.name, format,
              args);
}

WEFT_PRINTF(2, 0) static void warn(weft_setup *view, const char *format, va_list args)
{
    setup_require(view, format, "the format of weft_warn");
    struct setup *setup = setup_of(view);
    struct error text = {0};
    error_set(&text, WEFT_FAILED, setup->plugin->descriptor.name, format, args);
    if (setup->context->ranks.rank == 0 && !setup->repeats)
        warning(setup->context->warnings, "%s", text.message);
}

static const weft_setting *get(weft_setup *view, const char *option)
{
    setup_require(view, option, "an option's name");
    const weft_setting *setting = plugin_setting(setup_of(view)->plugin, option);
    if (!setting)
        refuse_run(&setup_of(view)->context->abort,
                   "%s asked for the option \"%s\", which it does not declare",
                   setup_of(view)->plugin->descriptor.name, option);
    return setting;
}

static void *resize(weft_setup *view, void *memory, size_t count, size_t size)
{
    struct pool *pool = setup_of(view)->pool;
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

/* A NULL path is what an input option gives when it is left out. */
static char *refuse_missing_input(weft_setup *view)
{
    const struct plugin *plugin = setup_of(view)->plugin;
    char keys[1000] = "";
    for (uint32_t i = 0; i < plugin->descriptor.option_count; i++) {
        if (plugin->options[i].type != WEFT_INPUT || plugin->settings[i].text)
            continue;
        char key[MAX_KEY];
        full_key(key, plugin, i);
        size_t used = strlen(keys);
        snprintf(keys + used, sizeof keys - used, "%s%s", used ? " or " : "", key);
    }
    return *keys ? weft_refuse(view, "it needs an input file that is not given: set %s", keys)
                 : weft_refuse(view, "the path of a file to read is NULL");
}

static char *read_text(weft_setup *view, const char *path, size_t *length)
{
    if (!path)
        return refuse_missing_input(view);
    struct context *context = setup_of(view)->context;
    struct error error = {0};
    size_t size = 0;
    context->unkept_text = text_read(path, largest_input, context->interrupt, &size, &error);
    if (error.status == WEFT_INTERRUPTED)
        interrupted(&context->abort.error, "%s", error.message);
    if (!context->unkept_text)
        return weft_refuse(view, "%s", error.message);
    char *text = memcpy(resize(view, NULL, size + 1, 1), context->unkept_text, size);
    free(context->unkept_text);
    context->unkept_text = NULL;
    if (!setup_of(view)->repeats)
        *(struct input_file *)buffer_extend(&context->pool, &context->inputs,
                                            sizeof(struct input_file)) =
            (struct input_file){pool_text(&context->pool, path), hash_bytes(0, text, size)};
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
    .statistic = declare_statistic,
    .unit = declare_unit,
    .warmup = read_warmup,
    .allow_stop = declare_stop,
    .allow_change = declare_change,
};

void setup_begin(struct setup *setup, struct context *context, const struct plugin *plugin,
                 struct stage *stage)
{
    const struct plugin *model = context->plan->model;
    *setup = (struct setup){
        .view = {.api = &setup_api,
                 .seed = context->setup_seed,
                 .ticks_per_unit = model ? model->model.ticks_per_unit : 1,
                 .model_path = model ? model->path : NULL},
        .context = context,
        .plugin = plugin,
        .pool = stage ? &stage->pool : &context->pool,
        .repeats = stage && stage->previous,
    };
    context->current_plugin = plugin;
    if (!stage)
        return;
    setup->view.workers = stage->spec.all_workers;
    setup->view.processes = context->ranks.count;
    setup->view.graph = &stage->graph;
    if (setup->view.processes > 1 && (plugin->descriptor.needs & WEFT_NEEDS_ONE_WORKER))
        refuse_run(&context->abort, "%s runs one worker, so it cannot run in %u processes",
                   plugin->descriptor.name, setup->view.processes);
    if (setup->view.processes > 1 && (plugin->descriptor.needs & WEFT_NEEDS_SHARED_MEMORY))
        refuse_run(&context->abort,
                   "%s needs memory that all workers share, so it cannot run in %u processes; "
                   "choose another plugin of its kind",
                   plugin->descriptor.name, setup->view.processes);
}

void setup_end(struct setup *setup)
{
    setup->context->current_plugin = NULL;
    if (has_failed(&setup->context->abort))
        abort_now(&setup->context->abort);
}

void setup_transport(struct context *context)
{
    const weft_transport *transport = &context->plan->transport->transport;
    struct setup setup;
    uint32_t rank = 0;
    uint32_t count = 0;
    setup_begin(&setup, context, context->plan->transport, NULL);
    void *instance = transport->open(&setup.view, &rank, &count);
    if (rank >= count)
        weft_refuse(&setup.view, "it gave rank %u of %u", rank, count);
    if (count > 1 && !(transport->send && transport->poll && transport->gather))
        weft_refuse(&setup.view, "it has %u processes, and no way to reach them", count);
    setup_end(&setup);
    ranks_join(&context->ranks, &context->pool, transport, instance, rank, count,
               context->plan->workers);
}

struct model_spec setup_model(struct context *context)
{
    const struct plan *plan = context->plan;
    struct declared_model *model = &context->model;
    if (context->ranks.rank == 0)
        plan_warn(plan, context->warnings);
    struct setup setup;
    setup_begin(&setup, context, plan->model, NULL);
    model->shared = plan->model->model.setup(&setup.view);
    declarations_close(&setup);
    return model->spec = (struct model_spec){
               .plugin = plan->model,
               .shared = model->shared,
               .seed = plan->seed,
               .counters = model->counters.count,
               .histograms = model->histograms.count,
               .streams = model->streams.count,
               .trace_stream = model->trace_stream,
               .statistic_count = model->statistics.count,
               .statistics = (const void *)model->statistic_specs.data,
               .warmup = plan->warmup,
               .may_stop = model->stop_period > 0,
           };
}

static void setup_algorithm(struct context *context, struct stage *stage,
                            struct algorithm_spec *algorithm, void *(*its_setup)(weft_setup *setup))
{
    struct setup setup;
    setup_begin(&setup, context, algorithm->plugin, stage);
    algorithm->shared = its_setup ? its_setup(&setup.view) : NULL;
    setup_end(&setup);
}

void setup_algorithms(struct context *context, struct stage *stage)
{
    struct spec *spec = &stage->spec;
    setup_algorithm(context, stage, &spec->sync, spec->sync.plugin->sync.setup);
    if (spec->gvt.plugin)
        setup_algorithm(context, stage, &spec->gvt, spec->gvt.plugin->gvt.setup);
}
