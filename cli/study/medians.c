#include "cli/study/medians.h"

#include "cli/common/fields.h"
#include "cli/common/tuning.h"
#include "cli/study/point.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* ---- Digests ---- */

/* All that a digest may depend on, as text to be freed: the model, its options, the seed,
 * the end, and the times that statistics and stops go by. A model's group has the name of its file.
 */
static char *question_of(const json_t *run)
{
    const json_t *config = json_at(run, "config");
    const char *model = json_text_at(config, "model");
    struct formatted group = plugin_name(config, "model");
    json_t *question = json_pack("[s, O?, O?, O?, O?, O?]", model, json_at(config, group.text),
                                 json_at(config, "seed"), json_at(config, "end_time"),
                                 json_at(config, "warmup"), json_at(config, "sample_every"));
    char *text = json_dumps(question, JSON_COMPACT);
    json_decref(question);
    return text;
}

static void check_digest(json_t *point, const json_t *run, json_t *answers)
{
    char *question = question_of(run);
    const char *digest = json_text_at(run, "digest");
    const json_t *known = question ? json_object_get(answers, question) : NULL;
    if (known && !json_text_is(known, "digest", digest))
        point_end(point, "failed",
                  "the digest differs: %s here, and %s with %s; `weft check` looks for the cause",
                  digest, json_text_at(known, "digest"), json_text_at(known, "by"));
    else if (!known && question)
        json_object_set_new(
            answers, question,
            json_pack("{s:s, s:s}", "digest", digest, "by", point_name(point).text));
    free(question);
}

/* ---- Medians ---- */

json_t *measures_of(json_t *run)
{
    static const char *const parts[] = {"digest",  "rate", "peak_memory", "cores",
                                        "seconds", "time", "events",      "profile",
                                        "sync",    "gvt",  "model"};
    json_t *measures = json_object();
    double committed = json_number_at(run, "events.committed");
    double processed = json_number_at(run, "events.processed");
    double virtual_rate = committed / json_number_at(run, "schedule.virtual_seconds");
    json_object_set_new(measures, "efficiency",
                        json_real(processed > 0 ? committed / processed : 1));
    json_object_set(measures, "config.workers", json_at(run, "config.workers"));
    if (isfinite(virtual_rate))
        json_object_set_new(measures, "simulated_rate", json_real(virtual_rate));
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++)
        add_leaves(measures, parts[i], json_at(run, parts[i]));
    struct main_plan plan = main_plan_of(run);
    if (plan.sync)
        json_object_set_new(measures, "plan", json_sprintf("%s on %zu", plan.sync, plan.workers));
    return measures;
}

static int by_value(const void *one, const void *other)
{
    double a = json_number_value(*(json_t *const *)one);
    double b = json_number_value(*(json_t *const *)other);
    return (a > b) - (a < b);
}

/* Gives how many of the samples have this measure. */
static size_t sort_measure(const json_t *samples, const char *name, json_t **sorted)
{
    size_t count = 0;
    for (size_t i = 0; i < json_array_size(samples); i++) {
        sorted[count] = json_object_get(json_array_get(samples, i), name);
        count += sorted[count] != NULL;
    }
    qsort(sorted, count, sizeof(json_t *), by_value);
    return count;
}

static json_t *median_of(json_t *const *sorted, size_t count)
{
    json_t *low = sorted[(count - 1) / 2];
    json_t *high = sorted[count / 2];
    if (!json_is_number(low) || json_equal(low, high))
        return json_incref(low);
    return json_real(json_number_value(low) / 2 + json_number_value(high) / 2);
}

static void put_medians(json_t *point, const json_t *samples, json_t **sorted)
{
    json_t *medians = json_object();
    const char *name = NULL;
    json_t *value = NULL;
    /* A result may be null for some seeds. */
    for (size_t i = 0; i < json_array_size(samples); i++)
        json_object_foreach (json_array_get(samples, i), name, value)
            if (!json_object_get(medians, name))
                json_object_set_new(medians, name,
                                    median_of(sorted, sort_measure(samples, name, sorted)));
    size_t count = sort_measure(samples, "rate", sorted);
    if (count > 1) {
        double range = json_number_value(sorted[count - 1]) - json_number_value(sorted[0]);
        json_object_set(point, "rate_min", sorted[0]);
        json_object_set(point, "rate_max", sorted[count - 1]);
        json_object_set_new(point, "spread",
                            number_to_json(range / json_number_at(medians, "rate")));
    }
    json_object_set_new(point, "median", medians);
}

void point_sum_up(json_t *point, const json_t *runs, json_t *answers)
{
    const json_t *own = json_at(point, "runs");
    json_t *samples = json_array();
    for (size_t i = 0; i < json_array_size(own); i++) {
        json_t *run = json_array_get(runs, (size_t)json_number_item(own, i));
        if (json_at(run, "error"))
            continue;
        check_digest(point, run, answers);
        json_array_append_new(samples, measures_of(run));
    }
    size_t count = json_array_size(samples);
    json_t **sorted = count ? calloc(count, sizeof(json_t *)) : NULL;
    json_object_set_new(point, "repeats", json_integer((json_int_t)count));
    if (sorted)
        put_medians(point, samples, sorted);
    if (point_is_open(point))
        json_object_set_new(point, "status", json_string(count ? "finished" : "not_run"));
    free(sorted);
    json_decref(samples);
}
