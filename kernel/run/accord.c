#include "kernel/run/accord.h"

#include "base/hash.h"
#include "host/config/option.h"
#include "host/setup/setup.h"
#include "kernel/run/job.h"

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

static void require_equal(struct engine *engine, uint64_t fingerprint, const char *what)
{
    struct comparison comparison = {0};
    job_gather(engine, &fingerprint, sizeof fingerprint, compare, &comparison);
    if (comparison.dissenter)
        refuse_run(engine, "process %u differs from process 0 in its %s", comparison.dissenter,
                   what);
}

void number_workers(struct engine *engine)
{
    uint32_t processes = job_processes(engine);
    uint64_t workers = (uint64_t)processes * engine->plan->workers;
    require_equal(engine, engine->plan->workers, "number of workers (set `workers`)");
    if (processes == 1 && engine->plan->launched > 1)
        refuse_run(engine,
                   "a launcher started %u processes, but the transport %s does not join them, so "
                   "each would run alone; leave `transport` out, and use the launcher of the MPI "
                   "that Weft was built with",
                   engine->plan->launched, engine->plan->transport->descriptor.name);
    if (workers > MAX_WORKERS)
        refuse_run(engine, "%u processes of %u workers are more than the limit, %u workers in all",
                   processes, engine->plan->workers, MAX_WORKERS);
    if (processes > 1 && engine->plan->schedule.enabled)
        refuse_run(engine, "the seeded scheduler runs in one process, not %u", processes);
    engine->local_workers = engine->plan->workers;
    engine->first_worker = job_rank(engine) * engine->local_workers;
    engine->all_workers = (uint32_t)workers;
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

void compare_plans(struct engine *engine)
{
    if (job_processes(engine) == 1)
        return;
    const struct plan *plan = engine->plan;
    uint64_t hash =
        hash_number(hash_number(plan->seed, (uint64_t)plan->end_time),
                    hash_number((uint64_t)plan->checkpoint_every, !plan->checkpoint_path));
    for (uint32_t kind = WEFT_KIND_MODEL; kind <= WEFT_KIND_PARTITION; kind++)
        hash = hash_settings(hash, plan_plugin(plan, kind));
    require_equal(engine,
                  hash_number(hash_number(hash, engine->streams.count), (uint64_t)engine->start),
                  "settings");
    const struct input_file *inputs = (const void *)engine->inputs.data;
    hash = 0;
    for (size_t i = 0; i < engine->inputs.used / sizeof *inputs; i++)
        hash = hash_number(hash, inputs[i].hash);
    require_equal(engine, hash, "input files");
    require_equal(engine, hash_bytes(0, engine->graph.owner, engine->graph.lps * sizeof(uint16_t)),
                  "placement of LPs");
}
