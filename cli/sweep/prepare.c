#include "cli/sweep/prepare.h"

#include "cli/common/child.h"
#include "cli/common/fields.h"
#include "cli/study/point.h"

#include <inttypes.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_POINTS_TRIED = 64, LEAST_MEMORY = 1 << 20 };

/* ---- Keys ---- */

/* An error stays with a simulation, so a child looks. */
static json_t *settings_at(const struct study *study, const json_t *point)
{
    json_t *assignments = point_assignments(point);
    const char *settings[MOST_SETTINGS + 1] = {0};
    for (size_t i = 0; i < json_array_size(assignments) && i < MOST_SETTINGS; i++)
        settings[i] = json_string_value(json_array_get(assignments, i));
    const struct child_plan plan = {
        .settings = settings, .only_settings = true, .expendable = true};
    json_t *result = child_run(study->sim, &plan).result;
    json_decref(assignments);
    return result;
}

/* Sets *result to the settings of the first point that has good ones, if it finds one. A bad value
 * only skips its point, but an unknown key is wrong everywhere, unless the plugins vary. */
static int check_keys(const struct study *study, const json_t *axes, json_t **result)
{
    static const char *const kinds[] = {"model",     "sync",   "gvt",
                                        "partition", "policy", "plugin_path"};
    bool plugins_vary = false;
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++)
        plugins_vary |= json_object_get(axes, kinds[i]) != NULL;
    size_t count = json_array_size(study->points);
    json_t *unknown = NULL;
    for (size_t i = 0; i < count && !*result && (plugins_vary || !unknown);
         i += count / MOST_POINTS_TRIED + 1) {
        json_t *tried = settings_at(study, json_array_get(study->points, i));
        if (json_at(tried, "config"))
            *result = json_incref(tried);
        else if (!unknown && strstr(json_text_at(tried, "error"), "unknown key"))
            unknown = json_incref(tried);
        json_decref(tried);
    }
    int status = unknown && !*result && (!plugins_vary || count < MOST_POINTS_TRIED)
                     ? fail(study->args, WEFT_BAD_INPUT, "%s", json_text_at(unknown, "error"))
                     : 0;
    json_decref(unknown);
    return status;
}

/* ---- A file for each run ---- */

static json_t *output_keys(const struct study *study, const json_t *config)
{
    json_t *keys =
        json_pack("[s, s, s, s]", "trace", "checkpoint.path", "series_csv", "statistics_csv");
    const weft_value *model =
        weft_value_at(weft_plugins(study->sim, json_text_at(config, "model")), 0);
    json_t *plugin = value_to_json(model);
    const json_t *options = json_at(plugin, "options");
    for (size_t i = 0; i < json_array_size(options); i++)
        if (json_text_is(json_array_get(options, i), "type", "output file"))
            json_array_append_new(keys,
                                  json_sprintf("%s.%s", json_text_at(plugin, "name"),
                                               json_text_at(json_array_get(options, i), "name")));
    json_decref(plugin);
    return keys;
}

static bool has_placeholder(const char *text)
{
    const char *open = text ? strchr(text, '{') : NULL;
    return open && strchr(open, '}');
}

/* `taken` has the files of the keys before. */
static int check_paths(const struct study *study, const char *key, const char *path, json_t *taken)
{
    json_t *given =
        fill_in(study, weft_given(study->sim, key), json_array_get(study->points, 0), 0);
    int status = has_placeholder(json_string_value(given))
                     ? fail(study->args, WEFT_BAD_INPUT,
                            "%s: %s has a name in braces that is neither seed nor a key of --vary",
                            key, weft_given(study->sim, key))
                     : 0;
    json_decref(given);
    size_t seeds = study->seeds ? (size_t)study->seeds : 1;
    for (size_t run = 0; !status && run < seeds * json_array_size(study->points); run++) {
        json_t *file = fill_in(study, path, json_array_get(study->points, run / seeds),
                               (int64_t)(run % seeds));
        if (json_object_get(taken, json_string_value(file)))
            status = fail(
                study->args, WEFT_BAD_INPUT,
                "%s: two runs would write %s; put {seed} and each {KEY} that varies in its path",
                key, json_string_value(file));
        json_object_set_new(taken, json_string_value(file), json_true());
        json_decref(file);
    }
    return status;
}

/* One switch discards all of the model's outputs, so those without a placeholder go nowhere. */
static int find_files(struct study *study, const json_t *config, const json_t *axes)
{
    json_t *keys = output_keys(study, config);
    json_t *taken = json_object();
    const char *varied = json_object_get(axes, "model") ? "model" : NULL;
    int status = 0;
    for (size_t i = 0; !status && i < json_array_size(keys); i++) {
        const char *key = json_string_value(json_array_get(keys, i));
        varied = json_object_get(axes, key) ? key : varied;
        const char *path = json_text_at(config, key);
        bool own = *path && has_placeholder(weft_given(study->sim, key));
        if (own)
            status = check_paths(study, key, path, taken);
        if (own || (*path && strcmp(key, "trace") != 0 && strcmp(key, "checkpoint.path") != 0))
            json_object_set_new(study->files, key, json_string(own ? path : "/dev/null"));
    }
    if (!status && varied && json_object_size(taken))
        status = fail(study->args, WEFT_BAD_INPUT,
                      "a sweep with a file for each run cannot vary %s", varied);
    if (json_object_size(taken))
        json_object_set_new(study->files, "discard_output", json_string("false"));
    else
        json_object_clear(study->files);
    json_decref(taken);
    json_decref(keys);
    return status;
}

/* ---- The machine ---- */

static void share(struct study *study, const char *key, int64_t value)
{
    if (!weft_given(study->sim, key))
        json_array_append_new(study->shares, json_sprintf("%s=%" PRId64, key, value));
}

/* Under auto, max_threads is a ceiling that leaves the run free to take fewer workers. */
static void share_machine(struct study *study, const json_t *config, const json_t *axes)
{
    cpu_set_t cpus;
    int64_t all = sched_getaffinity(0, sizeof cpus, &cpus) == 0 ? CPU_COUNT(&cpus) : 1;
    if (!weft_given(study->sim, "max_threads") && json_integer_at(config, "max_threads") < all)
        all = json_integer_at(config, "max_threads");
    int64_t cores = all > study->jobs ? all / study->jobs : 1;
    int64_t memory = (int64_t)(json_number_at(config, "memory_limit") / (double)study->jobs);
    share(study, "max_threads", cores);
    if (cores == 1 || !json_text_is(config, "sync", "auto") || json_object_get(axes, "sync"))
        share(study, "workers", cores);
    share(study, "memory_limit", memory > LEAST_MEMORY ? memory : LEAST_MEMORY);
    json_array_append_new(study->shares, json_string("pin=false"));
}

int prepare_sweep(struct study *study, const json_t *axes)
{
    json_t *result = NULL;
    int status = check_keys(study, axes, &result);
    const json_t *config = json_at(result, "config");
    const json_t *seed = json_at(config, "seed");
    const char *given =
        json_is_string(seed) ? json_string_value(seed) : weft_given(study->sim, "seed");
    study->first_seed = json_is_integer(seed) ? (uint64_t)json_integer_value(seed)
                        : given               ? strtoull(given, NULL, 0)
                                              : 1;
    if (config)
        status = find_files(study, config, axes);
    if (config && study->jobs > 1)
        share_machine(study, config, axes);
    study_discard_output(study);
    json_decref(result);
    return status;
}
