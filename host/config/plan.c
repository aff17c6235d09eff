/* Declares the top-level keys, chooses the plugins, and works out the defaults. */
#include "host/config/plan.h"

#include "host/config/keys.h"
#include "host/config/loader.h"
#include "host/config/machine.h"
#include "host/config/option.h"
#include "host/config/quantity.h"
#include "host/config/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The only place where the library names plugins. */
const char default_sync[] = "timewarp";
static const char automatic[] = "auto";
static const char launched_transport[] = "mpi";
static const weft_option top_options[] = {
    {"model", WEFT_TEXT, .help = "what to simulate"},
    {"sync", WEFT_TEXT, automatic, .help = "the synchronization protocol, or auto"},
    {"gvt", WEFT_TEXT, "mattern", .help = "the GVT algorithm, if the protocol needs one"},
    {"partition", WEFT_TEXT, "model", .help = "how LPs are placed on workers"},
    {"transport", WEFT_TEXT, "threads", .help = "how processes reach each other"},
    {"workers", WEFT_INTEGER, .min = "1", .max = "4096",
     .help = "in each process, each with its own LPs"},
    {"max_threads", WEFT_INTEGER, .min = "1", .max = "4096",
     .help = "beyond this many, workers share threads"},
    {"end_time", WEFT_TIME, .words = "never", .help = "events at or after this time do not run"},
    {"seed", OPTION_SEED, "1", .help = "seeds every LP's random stream"},
    {"memory_limit", WEFT_BYTES, .min = "1MiB", .help = "the most that each process may take"},
    {"pin", WEFT_BOOLEAN, "false", .help = "bind each worker to a core"},
    {"discard_output", WEFT_BOOLEAN, "false", .words = "model",
     .help = "digest the output, but write no file; model: write only the trace"},
    {"trace", WEFT_OUTPUT, .help = "a file that gets a line for each committed event"},
    {"plugin_path", WEFT_TEXT, .help = "folders to search first"},
    {"checkpoint.path", WEFT_OUTPUT, .help = "where the run is saved"},
    {"checkpoint.every", WEFT_TIME, .min = "1ticks", .words = "never",
     .help = "how often it is saved"},
    {"schedule.seed", OPTION_SEED, "1",
     .help = "seeds the scheduler that drives all workers from one thread"},
    {"schedule.delay", WEFT_DURATION, .max = "1s", .help = "the longest that events travel"},
    {"schedule.control_delay", WEFT_DURATION, .max = "1s",
     .help = "the longest that a GVT control message travels"},
    {"schedule.stall", WEFT_DURATION, .max = "1s", .help = "the longest that a worker stalls"},
    {"schedule.batch", WEFT_INTEGER, .min = "1", .max = "65536",
     .help = "the most events in a worker's turn"},
    {"schedule.skew", WEFT_INTEGER, .min = "1", .max = "1000",
     .help = "how many times slower one worker may be than another"},
    /* From here on, a key gives way to a plugin of the same name. */
    {"policy", WEFT_TEXT, "autotune", .help = "what chooses the plan under auto or balance"},
    {"balance", WEFT_BOOLEAN, .help = "move LPs between workers by their measured cost"},
    {"warmup", WEFT_TIME, .help = "the time that tallies and levels leave out"},
    {"sample_every", WEFT_TIME, .min = "1ticks", .words = "never",
     .help = "the time between samples of the model's series"},
    {"series_csv", WEFT_OUTPUT, .help = "a file that gets a row for each sample"},
    {"statistics_csv", WEFT_OUTPUT,
     .help = "a file that gets a row for each tally, level and entry"},
};
_Static_assert(MAX_WORKERS == 4096, "the range of `workers` states it too");

struct alternatives {
    struct catalog catalog;
    struct plugin *items[MOST_ALTERNATIVES];
    uint32_t count;
};

struct plugin *plan_plugin(const struct plan *plan, uint32_t kind)
{
    if (kind > WEFT_KIND_POLICY)
        return plan->alternatives ? plan->alternatives->items[kind - WEFT_KIND_POLICY - 1] : NULL;
    struct plugin *const plugins[] = {
        [WEFT_KIND_MODEL] = plan->model,
        [WEFT_KIND_SYNC] = plan->sync,
        [WEFT_KIND_GVT] = plan->gvt,
        [WEFT_KIND_PARTITION] = plan->partition,
        [WEFT_KIND_TRANSPORT] = plan->transport,
        [WEFT_KIND_POLICY] = plan->policy,
    };
    return plugins[kind];
}

static weft_setting *top(const struct plan *plan, const char *key)
{
    return (weft_setting *)plugin_setting(plan->top, key);
}

bool plan_hides(const struct plan *plan, const char *key)
{
    bool hidden = false;
    for (uint32_t kind = WEFT_KIND_MODEL; kind <= WEFT_KIND_TRANSPORT; kind++) {
        const struct plugin *plugin = plan_plugin(plan, kind);
        hidden |=
            plugin && plugin->descriptor.option_count && strcmp(plugin->descriptor.name, key) == 0;
    }
    return hidden && top(plan, key) >= top(plan, "policy");
}

static const struct entry *given(const struct plan *plan, const char *key)
{
    return plan_hides(plan, key) ? NULL : settings_find(plan->settings, key);
}

void full_key(char key[static MAX_KEY], const struct plugin *plugin, uint32_t option)
{
    const char *group = plugin->descriptor.name;
    snprintf(key, MAX_KEY, "%s%s%s", group ? group : "", group ? "." : "",
             plugin->options[option].name);
}

/* ---- Choosing plugins ---- */

static bool make_top(struct plan *plan, struct error *error)
{
    plan->top = calloc(1, sizeof *plan->top);
    if (!plan->top)
        return out_of_memory(error);
    plan->top->descriptor = (weft_plugin){WEFT_OPTIONS(top_options)};
    return plugin_copy_options(plan->top, error);
}

static const char *default_plugin(const struct plan *plan, uint32_t kind)
{
    if (kind == WEFT_KIND_TRANSPORT && machine_launched())
        return launched_transport;
    if (kind == WEFT_KIND_SYNC)
        return default_sync;
    return top_options[top(plan, kind_name(kind)) - plan->top->settings].fallback;
}

/* Leaves *plugin NULL if none is named and there is no default. */
static bool choose(const struct plan *plan, const struct catalog *catalog, uint32_t kind,
                   struct plugin **plugin, struct error *error)
{
    const struct entry fallback = {.text = default_plugin(plan, kind), .source = "the default"};
    const struct entry *entry = given(plan, kind_name(kind));
    entry = entry && !(kind == WEFT_KIND_SYNC && plan->freedom.sync) ? entry : &fallback;
    if (!entry->text)
        return true;
    if (entry->form != FORM_TEXT)
        return entry_error(entry, error, "expected a plugin's name or path in quotes");
    *plugin = catalog_load(catalog, entry, kind, error);
    return *plugin != NULL;
}

static bool needs(const struct plugin *plugin, uint64_t need)
{
    return plugin && (plugin->descriptor.needs & need);
}

/* Whether the key means something only under the default protocol. */
static bool implies_default_sync(const struct catalog *catalog, const char *key)
{
    const char *dot = strchr(key, '.');
    if (strcmp(key, "gvt") == 0 || in_group(key, "schedule") ||
        (dot && in_group(key, default_sync)))
        return true;
    char group[MAX_KEY + 1];
    snprintf(group, sizeof group, "%.*s", dot ? (int)(dot - key) : 0, key);
    const char *path = catalog_path(catalog, group);
    struct plugin *plugin = path ? plugin_load(path, &(struct error){0}) : NULL;
    bool of_gvt = plugin && plugin->descriptor.kind == WEFT_KIND_GVT;
    plugin_free(plugin);
    return of_gvt;
}

/* A plugin named auto, if there is one, is still meant by that name. */
static bool is_automatic(const struct plan *plan, const struct catalog *catalog)
{
    const struct entry *sync = given(plan, "sync");
    if (sync)
        return sync->form == FORM_TEXT && strcasecmp(sync->text, automatic) == 0 &&
               !catalog_path(catalog, automatic);
    for (size_t i = 0; i < plan->settings->count; i++) {
        const char *key = plan->settings->entries[i].key;
        if (!(plan->model && in_group(key, plan->model->descriptor.name)) &&
            implies_default_sync(catalog, key))
            return false;
    }
    return true;
}

/* It leaves the policy out if there is nothing for it to choose, though a name is still checked. If
 * nobody asked for tuning, and another plugin hides the default policy, there is none either. */
static bool choose_policy(struct plan *plan, const struct catalog *catalog, struct error *error)
{
    weft_setting balance;
    if (!option_parse(&top_options[top(plan, "balance") - plan->top->settings], "balance",
                      given(plan, "balance"), NULL, &balance, error))
        return false;
    struct freedom *freedom = &plan->freedom;
    freedom->gvt = freedom->sync && !given(plan, "gvt");
    freedom->workers = freedom->sync && !given(plan, "workers") && !given(plan, "partition");
    freedom->placement = balance.given
                             ? balance.integer && !needs(plan->sync, WEFT_NEEDS_ONE_WORKER)
                             : freedom->sync && !given(plan, "partition");
    const struct entry *named = given(plan, "policy");
    bool needed = freedom->sync || freedom->placement;
    bool asked =
        (named && (needed || !named->saved)) || (needed && (balance.given || given(plan, "sync")));
    if ((needed || asked) &&
        !choose(plan, catalog, WEFT_KIND_POLICY, &plan->policy,
                asked ? error : &(struct error){0}) &&
        asked)
        return false;
    if (!needed || !plan->policy) {
        plugin_free(plan->policy);
        plan->policy = NULL;
        *freedom = (struct freedom){0};
    }
    return true;
}

/* A GVT plugin that is named but not needed is loaded too, to check its name and its keys. */
static bool choose_plugins(struct plan *plan, const struct settings *settings,
                           const struct catalog *catalog, struct error *error)
{
    if (!choose(plan, catalog, WEFT_KIND_MODEL, &plan->model, error))
        return false;
    plan->freedom.sync = is_automatic(plan, catalog);
    if (!choose(plan, catalog, WEFT_KIND_SYNC, &plan->sync, error))
        return false;
    bool needs_gvt = needs(plan->sync, WEFT_NEEDS_GVT);
    const struct entry *gvt = settings_find(settings, "gvt");
    if ((needs_gvt || (gvt && !gvt->saved)) &&
        !choose(plan, catalog, WEFT_KIND_GVT, &plan->gvt, error))
        return false;
    if (!choose(plan, catalog, WEFT_KIND_PARTITION, &plan->partition, error) ||
        !choose(plan, catalog, WEFT_KIND_TRANSPORT, &plan->transport, error) ||
        !choose_policy(plan, catalog, error) || !keys_check(plan, settings, catalog, error))
        return false;
    if (!needs_gvt) {
        plugin_free(plan->gvt);
        plan->gvt = NULL;
    }
    return plan->model ||
           bad_input(error, "no model is chosen: set `model` to one that `weft plugins` lists");
}

/* ---- Values ---- */

static bool parse_options(const struct plan *plan, struct plugin *plugin,
                          const struct settings *settings, struct error *error)
{
    static const weft_model timeless = {.unit = "ticks", .ticks_per_unit = 1};
    for (uint32_t i = 0; plugin && i < plugin->descriptor.option_count; i++) {
        char key[MAX_KEY];
        full_key(key, plugin, i);
        if (strcmp(key, "plugin_path") != 0 && /* the catalog reads it */
            !option_parse(&plugin->options[i], key,
                          plugin == plan->top ? given(plan, key) : settings_find(settings, key),
                          plan->model ? &plan->model->model : &timeless, &plugin->settings[i],
                          error))
            return false;
    }
    return true;
}

static bool replace_text(weft_setting *setting, const char *text, struct error *error)
{
    free((char *)setting->text);
    setting->text = text ? text_format(error, "%s", text) : NULL;
    setting->present = text != NULL;
    return !text || setting->text;
}

static bool settle_plugin(const struct plan *plan, uint32_t kind, const struct settings *settings,
                          struct error *error)
{
    struct plugin *plugin = plan_plugin(plan, kind);
    weft_setting *choice = top(plan, kind_name(kind));
    if (!plugin)
        return replace_text(choice, NULL, error);
    const char *name = plugin->descriptor.name;
    if (plugin->descriptor.option_count && top(plan, name) && !plan_hides(plan, name))
        return bad_input(error, "%s cannot have a group of options: \"%s\" is a key of Weft's own",
                         plugin->path, name);
    const char *shown = kind == WEFT_KIND_SYNC && plan->freedom.sync ? automatic
                        : is_plugin_path(choice->text)               ? plugin->path
                                                                     : name;
    return replace_text(choice, shown, error) && parse_options(plan, plugin, settings, error);
}

static int64_t settle_integer(weft_setting *setting, int64_t fallback)
{
    if (!setting->present)
        setting->integer = fallback;
    setting->present = true;
    return setting->integer;
}

static weft_time time_or_never(const weft_setting *setting)
{
    return setting->present && setting->word < 0 ? setting->integer : WEFT_NEVER;
}

static int64_t integer_or_negative(const weft_setting *setting)
{
    return setting->present ? setting->integer : -1;
}

static void settle_schedule(struct plan *plan, const struct settings *settings)
{
    plan->schedule = (struct schedule_plan){
        .seed = (uint64_t)top(plan, "schedule.seed")->integer,
        .delay = integer_or_negative(top(plan, "schedule.delay")),
        .control_delay = integer_or_negative(top(plan, "schedule.control_delay")),
        .stall = integer_or_negative(top(plan, "schedule.stall")),
        .batch = integer_or_negative(top(plan, "schedule.batch")),
        .skew = integer_or_negative(top(plan, "schedule.skew")),
    };
    for (size_t i = 0; i < settings->count; i++)
        plan->schedule.enabled |= in_group(settings->entries[i].key, "schedule");
}

/* A policy gains nothing from workers that share a thread. Under the scheduler, threads stand for
 * the simulated machine's cores. */
static int64_t default_workers(const struct plan *plan)
{
    const weft_setting *threads = top(plan, "max_threads");
    int64_t cpus = weft_time_min(plan->cpus, MAX_WORKERS);
    if (!plan->freedom.workers || !threads->present)
        return cpus;
    return plan->schedule.enabled ? threads->integer : weft_time_min(threads->integer, cpus);
}

/* Computed defaults go back into the settings, so that describe_plan shows them. */
static bool settle_run(struct plan *plan, const struct settings *settings, struct error *error)
{
    /* Processes that a launcher started on one machine share it. */
    uint32_t neighbours = machine_local_processes();
    uint32_t share = (uint32_t)sysconf(_SC_NPROCESSORS_ONLN) / neighbours;
    plan->cpus = machine_cpus("");
    if (neighbours > 1 && plan->cpus > share)
        plan->cpus = share ? share : 1;
    const struct entry *transport = settings_find(settings, "transport");
    plan->launched = transport && transport->overrides ? 1 : machine_launched_processes();
    if (needs(plan->sync, WEFT_NEEDS_ONE_WORKER))
        *top(plan, "workers") = (weft_setting){.integer = 1, .word = -1, .present = true};
    settle_schedule(plan, settings);
    plan->workers = (uint32_t)settle_integer(top(plan, "workers"), default_workers(plan));
    plan->max_threads = (uint32_t)settle_integer(
        top(plan, "max_threads"), weft_time_min(weft_time_max(plan->cpus, 2), MAX_WORKERS));
    plan->memory_limit =
        settle_integer(top(plan, "memory_limit"), machine_memory("") / 5 * 4 / neighbours);
    plan->end_time = time_or_never(top(plan, "end_time"));
    plan->seed = (uint64_t)top(plan, "seed")->integer;
    plan->pin = top(plan, "pin")->integer != 0;
    plan->discard_trace = top(plan, "discard_output")->integer != 0;
    plan->discard_output = plan->discard_trace || top(plan, "discard_output")->word >= 0;
    plan->checkpoint_path = top(plan, "checkpoint.path")->text;
    plan->checkpoint_every = time_or_never(top(plan, "checkpoint.every"));
    plan->trace_path = top(plan, "trace")->text;
    plan->warmup = top(plan, "warmup")->integer;
    plan->sample_every = time_or_never(top(plan, "sample_every"));
    plan->series_path = top(plan, "series_csv")->text;
    plan->statistics_path = top(plan, "statistics_csv")->text;
    if (plan->series_path && plan->sample_every == WEFT_NEVER)
        return entry_error(settings_find(settings, "series_csv"), error, "it needs sample_every");

    if (plan->checkpoint_every != WEFT_NEVER && !top(plan, "checkpoint.path")->given)
        return entry_error(settings_find(settings, "checkpoint.every"), error,
                           "it needs checkpoint.path, the file to save to");
    if (!plan->checkpoint_path) {
        free((char *)top(plan, "checkpoint.every")->text);
        *top(plan, "checkpoint.every") = (weft_setting){.word = -1};
        plan->checkpoint_every = WEFT_NEVER;
    }
    return true;
}

/* Those that have options set are part of the plan, whether or not the policy comes to them. */
static void load_configured_protocols(const struct plan *plan)
{
    char group[MAX_KEY + 1] = "";
    for (size_t i = 0; plan->freedom.sync && i < plan->settings->count; i++) {
        const char *key = plan->settings->entries[i].key;
        if (!strchr(key, '.') || in_group(key, group) ||
            in_group(key, plan->model->descriptor.name))
            continue;
        snprintf(group, sizeof group, "%.*s", (int)strcspn(key, "."), key);
        if (!plan_algorithm(plan, WEFT_KIND_SYNC, group, &(struct error){0}))
            plan_algorithm(plan, WEFT_KIND_GVT, group, &(struct error){0});
    }
}

bool plan_make(struct plan *plan, const struct settings *settings, struct error *error)
{
    *plan = (struct plan){.settings = settings};
    plan->alternatives = calloc(1, sizeof *plan->alternatives);
    if (!plan->alternatives)
        return out_of_memory(error);
    struct catalog *catalog = &plan->alternatives->catalog;
    bool good = catalog_open(catalog, settings, error) && make_top(plan, error) &&
                choose_plugins(plan, settings, catalog, error) &&
                parse_options(plan, plan->top, settings, error) &&
                replace_text(top(plan, "plugin_path"), catalog->configured, error);
    for (uint32_t kind = WEFT_KIND_MODEL; good && kind <= WEFT_KIND_POLICY; kind++)
        good = settle_plugin(plan, kind, settings, error);
    if (!good || !settle_run(plan, settings, error))
        return false;
    top(plan, "plugin_path")->given = top(plan, "plugin_path")->present; /* so that it is saved */
    load_configured_protocols(plan);
    return true;
}

const struct plugin *plan_algorithm(const struct plan *plan, uint32_t kind, const char *name,
                                    struct error *error)
{
    for (uint32_t i = WEFT_KIND_MODEL; i < PLAN_PLUGINS_END; i++) {
        const struct plugin *loaded = plan_plugin(plan, i);
        if (loaded && loaded->descriptor.kind == kind && strcmp(loaded->descriptor.name, name) == 0)
            return loaded;
    }
    struct alternatives *alternatives = plan->alternatives;
    if (alternatives->count == MOST_ALTERNATIVES || is_plugin_path(name)) {
        bad_input(error, "a policy may use %d plugins, by their names", MOST_ALTERNATIVES);
        return NULL;
    }
    struct plugin *plugin =
        catalog_load(&alternatives->catalog, &(struct entry){.text = name}, kind, error);
    if (plugin && parse_options(plan, plugin, plan->settings, error))
        return alternatives->items[alternatives->count++] = plugin;
    plugin_free(plugin);
    return NULL;
}

static void warn_of_options(const struct plan *plan, const struct plugin *plugin,
                            const struct warnings *warnings)
{
    for (uint32_t i = 0; plugin && i < plugin->descriptor.option_count; i++) {
        char key[MAX_KEY];
        full_key(key, plugin, i);
        const struct entry *entry = settings_find(plan->settings, key);
        const char *doubt = entry ? option_doubt(&plugin->options[i], entry) : NULL;
        if (doubt)
            warning(warnings, "%s: %s: %.200s %s", entry->source, key, entry->text, doubt);
    }
}

void plan_warn(const struct plan *plan, const struct warnings *warnings)
{
    warn_of_options(plan, plan->top, warnings);
    for (uint32_t kind = WEFT_KIND_MODEL; kind <= WEFT_KIND_POLICY; kind++)
        warn_of_options(plan, plan_plugin(plan, kind), warnings);
}

bool plan_refusal(struct plan *plan, const struct settings *settings)
{
    *plan = (struct plan){.settings = settings, .memory_limit = INT64_MAX, .workers = 1};
    if (!machine_launched())
        return false;
    struct error ignored = {0};
    struct catalog catalog;
    if (catalog_open(&catalog, settings, &ignored) && make_top(plan, &ignored) &&
        choose(plan, &catalog, WEFT_KIND_TRANSPORT, &plan->transport, &ignored))
        parse_options(plan, plan->transport, settings, &ignored);
    catalog_free(&catalog);
    return ignored.status == WEFT_OK;
}

void plan_free(struct plan *plan)
{
    for (uint32_t kind = WEFT_KIND_MODEL; kind < PLAN_PLUGINS_END; kind++)
        plugin_free(plan_plugin(plan, kind));
    if (plan->alternatives)
        catalog_free(&plan->alternatives->catalog);
    free(plan->alternatives);
    plugin_free(plan->top);
}
