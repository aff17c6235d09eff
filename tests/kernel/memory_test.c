/* The memory limit. */
#include "tests/kernel/suite.h"

static int64_t most_counted_memory(const weft_value *result)
{
    const weft_value *series = weft_value_find(result, "series.memory");
    int64_t most = 0;
    for (size_t i = 0; i < weft_value_count(series); i++)
        most = weft_time_max(most, weft_value_integer(weft_value_at(series, i)));
    return most;
}

/* Left alone, this run keeps its whole history. */
START_TEST(speculation_is_held_back_near_the_limit)
{
    const char *model = "model=phold phold.lps=500 end_time=25";
    const char *reckless = "workers=2 timewarp.window=off gvt=mattern mattern.batch=1000000000";
    const weft_value *expected = run("%s sync=sequential", model);
    ck_assert_int_gt(most_counted_memory(run("%s %s schedule.seed=1", model, reckless)), 16 << 20);
    const weft_value *result =
        run("%s %s memory_limit=8MiB %s", model, reckless, _i ? "schedule.seed=1" : "");
    assert_same_answer(expected, result);
    ck_assert_int_gt(integer_at(result, "sync.memory_stalls"), 0);
}
END_TEST

START_TEST(saved_blocks_count_too)
{
    const char *model = "model=hostile hostile.hops=700 hostile.lookahead=50";
    assert_same_answer(run("%s sync=sequential", model),
                       run("%s workers=3 timewarp.window=off gvt=mattern mattern.batch=1000000000 "
                           "memory_limit=12MiB",
                           model));
}
END_TEST

static const char *const burdens[] = {
    "burden.kind=churn end_time=3000 memory_limit=32MiB",
    "burden.kind=stream end_time=3000 memory_limit=16MiB",
    "burden.kind=grow burden.lps=200 end_time=26 memory_limit=40MiB",
    "burden.kind=garbage memory_limit=64MiB",
};

START_TEST(a_model_that_fits_runs_under_every_protocol)
{
    static const char *const protocols[] = {"sync=timewarp", "sync=cmb", "sync=accumulation",
                                            "timewarp.window=off schedule.delay=100us"};
    const weft_value *expected = run("model=burden %s sync=sequential", burdens[_i]);
    for (int i = 0; i < COUNT(protocols); i++)
        assert_same_answer(expected,
                           run("model=burden %s workers=2 %s", burdens[_i], protocols[i]));
}
END_TEST

static const char *const too_large[] = {
    "model=phold phold.lps=1000000 end_time=1",
    "model=phold phold.lps=10 phold.events_per_lp=1000000 end_time=1",
    "model=probe probe.act=hog",
    "model=probe probe.act=flood",
    "model=burden burden.kind=burst burden.lps=3000",
};

START_TEST(a_model_that_does_not_fit_gets_a_clear_error)
{
    for (int parallel = 0; parallel < 2; parallel++)
        assert_contains(run_error(WEFT_FAILED, "%s memory_limit=8MiB %s", too_large[_i],
                                  parallel ? "workers=3" : "sync=sequential"),
                        "does not fit in memory_limit (8.0 MiB)");
}
END_TEST

/* A sanitizer cannot start in a small address space. */
#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
START_TEST(an_allocation_that_fails_is_an_error_and_no_crash)
{
    struct outcome outcome =
        shell("ulimit -v 200000; weft run --set model=probe --set probe.act=hog "
              "--set workers=2 --set memory_limit=100GiB");
    ck_assert_int_eq(outcome.status, 1);
    assert_contains(outcome.err, "out of memory: the system refused");
}
END_TEST
#endif

void add_memory_tests(TCase *tests)
{
    tcase_add_loop_test(tests, speculation_is_held_back_near_the_limit, 0, 2);
    tcase_add_test(tests, saved_blocks_count_too);
    tcase_add_loop_test(tests, a_model_that_fits_runs_under_every_protocol, 0, COUNT(burdens));
    tcase_add_loop_test(tests, a_model_that_does_not_fit_gets_a_clear_error, 0, COUNT(too_large));
#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
    tcase_add_test(tests, an_allocation_that_fails_is_an_error_and_no_crash);
#endif
}
