/* The processes compare hashes of their settings, input files and placement. */
#include "host/run/consistency.h"

#include "base/hash.h"
#include "host/config/option.h"

struct comparison {
    uint64_t first;
    uint32_t dissenter;
};

static void compare(void *context, uint32_t from, const void *data, size_t size)
{
    struct comparison *comparison = context;
    if (from == 0)
        memcpy(&comparison->first, data, sizeof comparison->first);
    else if (!comparison->dissenter && memcmp(&comparison->first, data, size) != 0)
        comparison->dissenter = from;
}

static void require_equal(struct context *context, uint64_t fingerprint, const char *what)
{
    struct comparison comparison = {0};
    ranks_gather(&context->ranks, &fingerprint, sizeof fingerprint, compare, &comparison);
    if (comparison.dissenter)
        refuse_run(&context->abort, "process %u differs from process 0 in its %s",
                   comparison.dissenter, what);
}

void compare_workers(struct context *context)
{
    uint32_t processes = context->ranks.count;
    uint64_t workers = (uint64_t)processes * context->plan->workers;
    require_equal(context, context->plan->workers, "number of workers (set `workers`)");
    if (processes == 1 && context->plan->launched > 1)
        refuse_run(&context->abort,
                   "a launcher started %u processes, but the transport %s does not join them, so "
                   "each would run alone; leave `transport` out, and use the launcher of the MPI "
                   "that Weft was built with",
                   context->plan->launched, context->plan->transport->descriptor.name);
    if (workers > MAX_WORKERS)
        refuse_run(&context->abort,
                   "%u processes of %u workers are more than the limit, %u workers in all",
                   processes, context->plan->workers, MAX_WORKERS);
    if (processes > 1 && context->plan->schedule.enabled)
        refuse_run(&context->abort, "the seeded scheduler runs in one process, not %u", processes);
}

static uint64_t hash_settings(uint64_t hash, const struct plugin *plugin)
{
    if (!plugin)
        return hash;
    hash = hash_text(hash, plugin->descriptor.name);
    for (uint32_t i = 0; i < plugin->descriptor.option_count; i++) {
        const weft_setting *setting = &plugin->settings[i];
        hash = hash_bytes(hash_number(hash, (uint64_t)setting->integer), &setting->real,
                          sizeof setting->real);
        if (setting->text && !option_is_path(&plugin->options[i]))
            hash = hash_text(hash, setting->text);
    }
    return hash;
}

void compare_settings(struct context *context, weft_time start)
{
    if (context->ranks.count == 1)
        return;
    const struct plan *plan = context->plan;
    uint64_t hash =
        hash_number(hash_number(plan->seed, (uint64_t)plan->end_time),
                    hash_number((uint64_t)plan->checkpoint_every, !plan->checkpoint_path));
    hash = hash_number(hash_number(hash, (uint64_t)plan->warmup),
                       hash_number((uint64_t)plan->sample_every, !plan->series_path));
    for (uint32_t kind = WEFT_KIND_MODEL; kind <= WEFT_KIND_PARTITION; kind++)
        hash = hash_settings(hash, plan_plugin(plan, kind));
    hash = hash_bytes(hash_settings(hash, plan->policy), &plan->freedom, sizeof plan->freedom);
    require_equal(context,
                  hash_number(hash_number(hash, context->model.streams.count), (uint64_t)start),
                  "settings");
}

void compare_placements(struct context *context, const struct spec *spec)
{
    if (context->ranks.count == 1)
        return;
    const struct input_file *inputs = (const void *)context->inputs.data;
    uint64_t hash = 0;
    for (size_t i = 0; i < context->inputs.used / sizeof *inputs; i++)
        hash = hash_number(hash, inputs[i].hash);
    require_equal(context, hash, "input files");
    require_equal(context,
                  hash_bytes(0, spec->graph->owner, context->model.graph.lps * sizeof(uint16_t)),
                  "placement of LPs");
}
