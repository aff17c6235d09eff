/* Every plugin gives the sequential answer, and the scheduler finds no fault with it.
 * WEFT_SCHEDULES sets the number of schedules for each, and WEFT_FIRST_SCHEDULE the first. */
#include "tests/plugins/gvt/suite.h"

#include <stdlib.h>
#include <weft/random.h>

#define PHOLD "model=phold phold.remote=0.7 "

/* Those with few LPs leave workers empty, and those with few events leave them idle. */
static const char *const models[] = {
    PHOLD "phold.lps=24 phold.events_per_lp=2 end_time=5",
    PHOLD "phold.lps=3 phold.events_per_lp=1 phold.lookahead=0 end_time=20",
    PHOLD "phold.lps=40 phold.events_per_lp=1 phold.lookahead=0 end_time=4 partition=cyclic",
    PHOLD "phold.lps=10 phold.events_per_lp=2 end_time=6 checkpoint.path=c checkpoint.every=2.5",
    PHOLD "phold.lps=5 phold.events_per_lp=0",
    "model=hostile hostile.lps=8 hostile.tokens=1 hostile.hops=12",
    "model=hostile hostile.lps=5 hostile.hops=8 hostile.lookahead=0 hostile.chain=3",
    "model=hostile hostile.lps=12 hostile.tokens=1 end_time=40 checkpoint.path=c "
    "checkpoint.every=17",
};

struct knob {
    const char *plugin;
    const char *key;
    const char *values[6];
};

static const struct knob knobs[] = {
    {NULL, "timewarp.window", {"auto", "off"}},
    {NULL, "memory_limit", {"1GiB", "1GiB", "12MiB"}},
    {"mattern", "mattern.batch", {"1", "20", "1000000000"}},
    {"mattern", "mattern.fanout", {"1", "2", "4", "4096"}},
    {"blocking", "blocking.batch", {"1", "20", "1000000000"}},
    {"blocking", "blocking.fanout", {"1", "2", "4", "4096"}},
    {"fagvt", "fagvt.interval", {"1ns", "10us", "1ms", "1h"}},
    {"lbebt", "lbebt.bulk_size", {"auto", "1", "3", "20", "1000000000"}},
    {"lbebt", "lbebt.fanout", {"1", "2", "4", "4096"}},
    {"bucketed", "bucketed.bucket_size", {"auto", "auto", "1ticks", "7ticks", "1", "1000000"}},
    {"bucketed", "bucketed.throttle", {"off", "auto", "0", "1", "4"}},
    {"bucketed", "bucketed.fanout", {"1", "2", "4", "4096"}},
};

static const char *random_options(weft_rng *rng, const char *plugin)
{
    const char *settings = text("gvt=%s", plugin);
    for (const struct knob *knob = knobs; knob < knobs + COUNT(knobs); knob++) {
        if (knob->plugin && strcmp(knob->plugin, plugin) != 0)
            continue;
        uint64_t count = 0;
        while (count < COUNT(knob->values) && knob->values[count])
            count++;
        settings = text("%s %s=%s", settings, knob->key, knob->values[weft_below(rng, count)]);
    }
    return settings;
}

static long from_environment(const char *name, long fallback)
{
    const char *value = getenv(name);
    return value ? strtol(value, NULL, 10) : fallback;
}

/* Unlike `run`, it frees the simulation at once. */
static void expect_answer(const weft_value *expected, const char *settings)
{
    weft_sim *sim = configure_unkept(settings);
    ck_assert_msg(weft_run(sim) == WEFT_OK, "%s: %s", settings, weft_error(sim));
    ck_assert_msg(strcmp(text_at(expected, "digest"), text_at(weft_result(sim), "digest")) == 0,
                  "%s: the digest differs", settings);
    assert_same_answer(expected, weft_result(sim));
    weft_free(sim);
}

START_TEST(seeded_schedules_give_the_sequential_answer)
{
    const weft_value *expected[COUNT(models)];
    for (int i = 0; i < COUNT(models); i++)
        expected[i] = run("%s sync=sequential", models[i]);
    long first = from_environment("WEFT_FIRST_SCHEDULE", 1);
    long end = first + from_environment("WEFT_SCHEDULES", 200);
    for (long seed = first; seed < end; seed++) {
        weft_rng rng = weft_rng_seeded((uint64_t)seed, 0);
        uint64_t model = weft_below(&rng, COUNT(models));
        expect_answer(expected[model],
                      text("%s %s workers=%ld schedule.seed=%ld", models[model],
                           random_options(&rng, plugins[_i]), 1 + seed % 20, seed));
    }
}
END_TEST

START_TEST(threads_give_the_sequential_answer)
{
    static const char *const larger[] = {"model=phold phold.lps=200 end_time=5", "model=hostile"};
    static const int workers[] = {1, 2, 3, 8};
    weft_rng rng = weft_rng_seeded(1, 0);
    for (int model = 0; model < COUNT(larger); model++) {
        const weft_value *expected = run("%s sync=sequential", larger[model]);
        for (int i = 0; i < COUNT(workers); i++)
            expect_answer(expected,
                          text("%s gvt=%s workers=%d", larger[model], plugins[_i], workers[i]));
        expect_answer(expected,
                      text("%s %s workers=3", larger[model], random_options(&rng, plugins[_i])));
    }
}
END_TEST

/* The window forces several rounds. */
START_TEST(a_thousand_scheduled_workers_finish)
{
    const char *model = "model=phold phold.lps=1024 phold.events_per_lp=1 end_time=0.5";
    expect_answer(run("%s sync=sequential", model),
                  text("%s gvt=%s workers=1024 timewarp.window=0.15 schedule.seed=1 "
                       "schedule.delay=2us schedule.control_delay=2us schedule.stall=2us "
                       "schedule.batch=4 schedule.skew=1",
                       model, plugins[_i]));
}
END_TEST

/* Only the urgent rounds of workers whose logs are full can move these. */
START_TEST(the_rarest_rounds_keep_within_a_small_memory_limit)
{
    static const char *const rarest[PLUGINS] = {
        "mattern.batch=1000000000", "lbebt.bulk_size=1000000000", "bucketed.bucket_size=1000000",
        "blocking.batch=1000000000", "fagvt.interval=1h"};
    const char *model = "model=phold phold.lps=100 end_time=50";
    const weft_value *result = run("%s gvt=%s %s workers=3 timewarp.window=off memory_limit=4MiB "
                                   "schedule.seed=1 schedule.batch=64 schedule.skew=1",
                                   model, plugins[_i], rarest[_i]);
    assert_same_answer(run("%s sync=sequential", model), result);
    ck_assert_int_gt(integer_at(result, "sync.memory_stalls"), 0);
}
END_TEST

START_TEST(the_scheduler_catches_a_faulty_plugin)
{
    static const char *const faulty[] = {"heedless", "as_printed"};
    for (int seed = 1; seed <= 200; seed++) {
        weft_sim *sim = configure("model=phold phold.lps=4 phold.events_per_lp=2 phold.remote=1 "
                                  "phold.lookahead=0 end_time=40 timewarp.window=off "
                                  "workers=4 gvt=%s schedule.seed=%d",
                                  faulty[_i], seed);
        if (weft_run(sim) != WEFT_OK) {
            assert_contains(weft_error(sim), text("%s published a GVT of", faulty[_i]));
            assert_contains(weft_error(sim), "above the true one");
            return;
        }
    }
    ck_abort_msg("%s passed every schedule", faulty[_i]);
}
END_TEST

START_TEST(impossible_options_are_refused_by_name)
{
    static const char *const bad[][3] = {
        {"lbebt", "fanout", "0"},         {"lbebt", "bulk_size", "0"},
        {"mattern", "fanout", "-1"},      {"blocking", "batch", "0"},
        {"fagvt", "interval", "0"},       {"bucketed", "fanout", "0"},
        {"bucketed", "bucket_size", "0"}, {"bucketed", "throttle", "-1"},
    };
    for (int i = 0; i < COUNT(bad); i++) {
        const char *key = text("%s.%s", bad[i][0], bad[i][1]);
        const char *error = run_error(WEFT_BAD_INPUT, "model=phold end_time=1 gvt=%s %s=%s",
                                      bad[i][0], key, bad[i][2]);
        assert_contains(error, key);
        assert_contains(error, "out of range");
    }
}
END_TEST

void add_safety_tests(TCase *tests)
{
    tcase_add_loop_test(tests, seeded_schedules_give_the_sequential_answer, 0, PLUGINS);
    tcase_add_loop_test(tests, threads_give_the_sequential_answer, 0, PLUGINS);
    tcase_add_loop_test(tests, a_thousand_scheduled_workers_finish, 0, 3);
    tcase_add_loop_test(tests, the_rarest_rounds_keep_within_a_small_memory_limit, 0, PLUGINS);
    tcase_add_loop_test(tests, the_scheduler_catches_a_faulty_plugin, 0, 2);
    tcase_add_test(tests, impossible_options_are_refused_by_name);
}
