#include "cli/commands.h"
#include "cli/common/fields.h"
#include "cli/common/progress.h"
#include "cli/common/signals.h"
#include "cli/horizon/measure.h"
#include "cli/horizon/tables.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_VALUES = 256 };

static const struct flag flags[] = {
    {"--model", "NAME", "every_site, random_sites or conservative; may be repeated (default: all)"},
    {"--q", "A,B,C", "values of q = 1 / (1 + B), for B rollbacks per site and step"},
    {"--forward", "A,B,C", "values of F, the mean forward step (default 1,10)"},
    {"--sites", "N", "the size of the ring (default 1000)"},
    {"--steps", "N", "steps in each run (default 1500)"},
    {"--repeat", "N", "runs at each point (default 5)"},
    {"--seed", "N", "seeds them all (default 1)"},
    {0},
};

static const struct {
    const char *name;
    const char *summary;
} models[GROWTH_RULES] = {
    [EVERY_SITE] = {"every_site", "optimistic; each site advances once in a step"},
    [RANDOM_SITES] = {"random_sites", "optimistic; N random sites advance in a step"},
    [CONSERVATIVE] = {"conservative", "only local minima advance, and none rolls back"},
};

struct values {
    size_t count;
    double at[MOST_VALUES];
};

struct study {
    const struct args *args;
    struct trial trial;
    bool chosen[GROWTH_RULES];
    struct values q;
    struct values forward;
    struct progress progress;
};

/* Keeps them in rising order, each once. */
static void insert(struct values *values, double value)
{
    size_t place = 0;
    while (place < values->count && values->at[place] < value)
        place++;
    if (place < values->count && values->at[place] == value)
        return;
    memmove(&values->at[place + 1], &values->at[place], (values->count++ - place) * sizeof value);
    values->at[place] = value;
}

static int read_values(const struct args *args, const char *flag, double min, double max,
                       struct values *values)
{
    const char *text = args_value(args, flag);
    values->count = text ? 0 : values->count;
    for (const char *next = text; next;) {
        char *end = NULL;
        double value = strtod(next, &end);
        if (!(value >= min && value <= max) || (*end && *end != ',') ||
            values->count == MOST_VALUES)
            return fail(args, WEFT_BAD_INPUT,
                        "%s needs up to %d numbers from %g to %g, joined by commas, not \"%s\"",
                        flag, MOST_VALUES, min, max, text);
        insert(values, value);
        next = *end ? end + 1 : NULL;
    }
    return 0;
}

static int choose_models(const struct args *args, bool chosen[static GROWTH_RULES])
{
    for (int rule = 0; rule < GROWTH_RULES; rule++)
        chosen[rule] = !args_value(args, "--model");
    for (int i = 0; args_nth(args, "--model", i); i++) {
        int rule = 0;
        while (rule < GROWTH_RULES && strcmp(models[rule].name, args_nth(args, "--model", i)) != 0)
            rule++;
        if (rule == GROWTH_RULES)
            return fail(args, WEFT_BAD_INPUT,
                        "--model needs every_site, random_sites or conservative, not \"%s\"",
                        args_nth(args, "--model", i));
        chosen[rule] = true;
    }
    return 0;
}

static bool read_flags(const struct args *args, struct study *study)
{
    return !choose_models(args, study->chosen) && !read_values(args, "--q", 0.001, 1, &study->q) &&
           !read_values(args, "--forward", 1e-6, 1e6, &study->forward) &&
           !args_integer(args, "--sites", 3, 100000000, &study->trial.sites) &&
           !args_integer(args, "--steps", 4, 1000000000, &study->trial.steps) &&
           !args_integer(args, "--repeat", 1, 1000000, &study->trial.repeat) &&
           !args_integer(args, "--seed", 0, INT64_MAX, &study->trial.seed);
}

static bool stopped(void)
{
    return stop_signal() != 0;
}

static json_t *measure_model(struct study *study, enum growth_rule rule)
{
    json_t *points = json_array();
    size_t count = (rule == CONSERVATIVE ? 1 : study->q.count) * study->forward.count;
    for (size_t i = 0; i < count && !stopped(); i++) {
        double q = rule == CONSERVATIVE ? NAN : study->q.at[i / study->forward.count];
        if (!study->args->quiet && progress_wanted())
            progress_say(&study->progress, "%s: point %zu of %zu", models[rule].name, i + 1, count);
        json_t *point =
            measure_point(&study->trial, rule, q, study->forward.at[i % study->forward.count]);
        if (point)
            json_array_append_new(points, point);
    }
    json_t *model = json_pack("{s:s, s:s, s:o}", "name", models[rule].name, "summary",
                              models[rule].summary, "points", points);
    conclude_model(model);
    return model;
}

static json_t *measure(struct study *study)
{
    const struct trial *trial = &study->trial;
    json_t *measured = json_array();
    for (int rule = 0; rule < GROWTH_RULES && !stopped(); rule++)
        if (study->chosen[rule])
            json_array_append_new(measured, measure_model(study, (enum growth_rule)rule));
    progress_clear(&study->progress);
    json_t *config = json_pack("{s:I, s:I, s:I, s:I}", "sites", (json_int_t)trial->sites, "steps",
                               (json_int_t)trial->steps, "repeat", (json_int_t)trial->repeat,
                               "seed", (json_int_t)trial->seed);
    json_t *members =
        json_pack("{s:s, s:o, s:o, s:o}", "status", stopped() ? "interrupted" : "finished",
                  "config", config, "steps", sampled_steps(trial), "models", measured);
    return document_to_json("horizon", members);
}

static int horizon(const struct args *args)
{
    struct study study = {
        .args = args,
        .trial = {.sites = 1000, .steps = 1500, .repeat = 5, .seed = 1, .stopped = stopped},
        .q = {9, {0.185, 0.22, 0.25, 0.29, 0.33, 0.45, 0.6, 0.72, 0.833}},
        .forward = {2, {1, 10}},
    };
    if (!read_flags(args, &study))
        return WEFT_BAD_INPUT;
    study.trial.times = calloc((size_t)study.trial.sites, sizeof(double));
    if (!study.trial.times)
        return fail(args, WEFT_FAILED, "out of memory");
    signals_catch();
    json_t *document = measure(&study);
    free(study.trial.times);
    if (args->json)
        print_json(json_incref(document));
    else if (!args->quiet)
        print_horizon(document);
    json_decref(document);
    return exit_status(stopped() ? WEFT_INTERRUPTED : WEFT_OK);
}

const struct command horizon_command = {
    .name = "horizon",
    .summary = "Runs the growth model of the time profile.",
    .flags = flags,
    .without_set = true,
    .run = horizon,
};
