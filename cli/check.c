/* weft check: a replay that looks for the model's mistakes, then seeded schedules of the chosen
 * plugins, each held against a sequential run. */
#include "cli/check/check.h"
#include "cli/commands.h"
#include "cli/common/fields.h"
#include "cli/common/signals.h"

#include <stdlib.h>
#include <string.h>

enum { SCHEDULES = 20, EVENTS = 65536, PATIENCE = 20, MOST_WORKERS = 20, REPLAY_SHARES = 8 };
enum { SEEDS_PER_SHUFFLE = 3 };

/* Gives the result, or NULL if the run did not finish: the check is then over. */
static json_t *attempt(struct check *check, const struct trial *trial)
{
    struct child_outcome outcome = trial_run(check, trial);
    json_t *result = outcome.result;
    json_object_del(result, "series");
    /* Without a signal, a run is interrupted only when it has covered enough. */
    if (!stop_signal() && (outcome.status == WEFT_OK || outcome.status == WEFT_INTERRUPTED))
        return result;
    check->status = stop_signal() ? WEFT_INTERRUPTED : outcome.status;
    if (check->status == WEFT_BAD_INPUT)
        fail(check->args, WEFT_BAD_INPUT, "%s", json_text_at(result, "error"));
    if (check->status == WEFT_FAILED)
        check->failure = verdict_on_error(check, trial, &outcome);
    if (check->failure && !trial->sync)
        json_array_append(check->runs, result);
    json_decref(result);
    return NULL;
}

static bool agree(struct check *check, const struct trial *trial, const json_t *actual)
{
    if (json_equal(json_at(check->reference, "digest"), json_at(actual, "digest")))
        return true;
    json_t *failure = verdict_on_difference(check, trial, check->reference, actual);
    check->status = stop_signal() ? WEFT_INTERRUPTED : WEFT_FAILED;
    if (check->status == WEFT_FAILED)
        check->failure = failure;
    else
        json_decref(failure);
    return false;
}

static bool run_reference(struct check *check, weft_time end)
{
    json_decref(check->reference);
    check->reference = attempt(check, &(struct trial){.sync = "sequential", .end = end});
    return check->reference != NULL;
}

/* Where the replay was stopped, or WEFT_NEVER if it ran to the user's end. */
static weft_time replayed_end(const struct check *check)
{
    bool cut = json_text_is(check->replay, "status", "interrupted");
    return cut ? json_integer_at(check->replay, "ticks") : WEFT_NEVER;
}

static bool check_model(struct check *check)
{
    struct trial trial = {.sync = "replay", .end = WEFT_NEVER};
    check->replay = attempt(check, &trial);
    if (!check->replay)
        return false;
    trial.end = replayed_end(check);
    wait_for_new_second(check);
    return run_reference(check, trial.end) && agree(check, &trial, check->replay);
}

/* Schedules end just after the event whose number is the next power of two. By default, a
 * model with slow events gets only a share of what the replay did in its second. */
static weft_time scheduled_end(const struct check *check)
{
    int64_t events = check->events;
    int64_t share = json_integer_at(check->replay, "events.committed") / REPLAY_SHARES;
    if (!args_value(check->args, "--events") && replayed_end(check) != WEFT_NEVER && share < events)
        events = share;
    size_t doublings = 0;
    while ((int64_t)1 << doublings < events)
        doublings++;
    const json_t *milestone = json_array_get(json_at(check->replay, "sync.milestones"), doublings);
    weft_time end = milestone ? (weft_time)json_number_value(milestone) + 1 : WEFT_NEVER;
    bool shorter = end < json_integer_at(check->replay, "ticks");
    return shorter && !check->whole ? end : replayed_end(check);
}

static bool run_schedule(struct check *check, uint64_t seed, weft_time end)
{
    /* Steps of 7 visit every count, and a few schedules are enough for small and large ones. */
    int64_t varied = (int64_t)((seed % MOST_WORKERS * 7 + 14) % MOST_WORKERS) + 1;
    const struct trial trial = {.seed = seed,
                                .workers = weft_given(check->sim, "workers") ? 0 : varied,
                                .shuffled = seed % SEEDS_PER_SHUFFLE == 0 && may_shuffle(check),
                                .end = end};
    json_t *result = attempt(check, &trial);
    if (!result)
        return false;
    bool same = agree(check, &trial, result);
    int64_t workers = json_integer_at(result, "config.workers");
    if (!check->passed || workers < check->fewest_workers)
        check->fewest_workers = workers;
    if (workers > check->most_workers)
        check->most_workers = workers;
    size_t plans = json_array_size(json_at(result, "tuning"));
    check->replans += plans ? (int64_t)plans - 1 : 0;
    if (check->args->json || !check->passed)
        json_array_append(check->runs, result);
    json_decref(result);
    check->passed += same;
    return same;
}

static void check_plugins(struct check *check)
{
    weft_time end = scheduled_end(check);
    if (end != replayed_end(check) && !run_reference(check, end))
        return;
    /* A seed past 2^63 is shown as text. */
    const json_t *given = json_at(check->replay, "config.schedule.seed");
    uint64_t seed = json_is_string(given) ? strtoull(json_string_value(given), NULL, 0)
                    : given               ? (uint64_t)json_integer_value(given)
                                          : 1;
    while (check->passed < check->schedules && run_schedule(check, seed, end))
        seed++;
}

/* The last --set of a key is the one that counts. */
static bool sets_end_time(const struct args *args)
{
    bool sets = false;
    const char *setting = NULL;
    for (int i = 0; (setting = args_nth(args, "--set", i)); i++)
        if (strncmp(setting, "end_time", 8) == 0 && strchr("= ", setting[8]))
            sets = strcasestr(setting, "never") == NULL;
    return sets;
}

static int run(const struct args *args)
{
    struct check check = {
        .args = args,
        .schedules = SCHEDULES,
        .events = EVENTS,
        .patience = PATIENCE,
        .whole =
            args_value(args, "--full") || (sets_end_time(args) && !args_value(args, "--events")),
    };
    if (args_integer(args, "--schedules", 1, INT32_MAX, &check.schedules) ||
        args_integer(args, "--events", 1, (int64_t)1 << 60, &check.events) ||
        args_integer(args, "--timeout", 0, INT32_MAX, &check.patience))
        return WEFT_BAD_INPUT;
    check.sim = session_new(args, args_operand(args, 0));
    check.runs = json_array();
    if (check_model(&check))
        check_plugins(&check);
    if (check.status != WEFT_BAD_INPUT)
        print_check(&check);
    json_decref(check.replay);
    json_decref(check.reference);
    json_decref(check.runs);
    json_decref(check.failure);
    weft_free(check.sim);
    return exit_status(check.status);
}

static const struct flag flags[] = {
    {"--schedules", "N", "how many seeded schedules to run (20)"},
    {"--events", "N", "let each schedule cover at least the first N events (65536)"},
    {"--full", NULL, "cover the whole run, as --set end_time=T also does"},
    {"--timeout", "SECONDS", "a run that is silent for so long has hung (20; 0 for never)"},
    {0},
};

const struct command check_command = {
    .name = "check",
    .operand = "[FILE]",
    .max_operands = 1,
    .needs_config = true,
    .summary = "Tests the chosen plugins against a sequential run.",
    .flags = flags,
    .run = run,
};
