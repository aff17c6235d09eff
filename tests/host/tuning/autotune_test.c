/* The default policy's choices, by the scheduler's virtual clock, so that they are repeatable. */
#include "tests/host/tuning/suite.h"

#define MACHINE                                                                                    \
    "schedule.seed=1 schedule.delay=200ns schedule.control_delay=200ns schedule.stall=100ns "      \
    "schedule.skew=1 schedule.batch=64"

static double virtual_seconds(const weft_value *result)
{
    return real_at(result, "schedule.virtual_seconds");
}

/* The share of the time spent on at least so many workers. */
static double share_on(const weft_value *result, int workers)
{
    double seconds = 0;
    for (int i = 0; i < plan_count(result); i++)
        if (integer_at(plan_at(result, i), "workers") >= workers)
            seconds += real_at(plan_at(result, i), "duration");
    return seconds / virtual_seconds(result);
}

START_TEST(a_large_model_is_on_all_64_workers_after_a_few_trials)
{
    const weft_value *result =
        run("model=phold phold.lps=4096 end_time=30 sync=auto max_threads=64 " MACHINE);
    ck_assert_int_eq(integer_at(plan_at(result, 1), "workers"), 64);
    ck_assert_double_gt(real_at(plan_at(result, 1), "rate"),
                        10 * real_at(plan_at(result, 0), "rate"));
    ck_assert_int_le(plan_count(result), 8);
}
END_TEST

START_TEST(a_tiny_model_stays_on_few_of_64_workers)
{
    const char *tiny = "model=phold phold.lps=16 phold.events_per_lp=1 phold.remote=0.9 "
                       "end_time=60000 " MACHINE " schedule.delay=2us schedule.control_delay=2us";
    const weft_value *result = run("%s sync=auto max_threads=64", tiny);
    ck_assert_int_gt(plan_count(result), 2);
    ck_assert_double_lt(share_on(result, 5), 0.05);
    ck_assert_double_lt(virtual_seconds(result),
                        virtual_seconds(run("%s sync=sequential", tiny)) / 0.9);
}
END_TEST

START_TEST(it_follows_phases_down_to_one_worker_and_back)
{
    const char *phases = "model=shifting shifting.load=phases shifting.shape=all shifting.work=0 "
                         "shifting.lps=1024 shifting.period=150 shifting.pause=30000 "
                         "end_time=30300 " MACHINE;
    const weft_value *result = run("%s sync=auto max_threads=4", phases);
    double alone_in_pause = 0;
    bool came_back = false;
    for (int i = 0; i < plan_count(result); i++) {
        const weft_value *plan = plan_at(result, i);
        bool alone = integer_at(plan, "workers") == 1;
        alone_in_pause += alone && real_at(plan, "time") > 150 ? real_at(plan, "duration") : 0;
        came_back |= !alone && real_at(plan, "time") > 30150;
    }
    ck_assert(alone_in_pause > 0.01 && came_back);
    ck_assert_double_lt(virtual_seconds(result),
                        virtual_seconds(run("%s sync=sequential", phases)));
}
END_TEST

/* The scheduler's events all cost the same, so the model's costly LPs have more of them. */
START_TEST(balancing_evens_out_the_load_and_then_leaves_it_alone)
{
    const char *uneven = "model=phold phold.lps=512 phold.imbalance=event end_time=150 sync=ctw "
                         "workers=4 " MACHINE;
    const weft_value *fixed = run("%s", uneven);
    const weft_value *balanced = run("%s balance=true", uneven);
    assert_same_answer(fixed, balanced);
    ck_assert_double_gt(real_at(plan_at(balanced, -1), "rate"),
                        1.15 * (double)integer_at(fixed, "events.committed") /
                            virtual_seconds(fixed));
    ck_assert_int_le(plan_count(balanced), 4);
}
END_TEST

START_TEST(it_leaves_time_warp_when_saved_states_do_not_fit)
{
    const char *tick =
        "model=strain strain.kind=tick strain.size=4000 end_time=3 memory_limit=16MiB";
    const weft_value *result =
        run("%s sync=auto workers=2 autotune.protocols=timewarp,cmb %s", tick, _i ? MACHINE : "");
    assert_same_answer(run("%s sync=sequential", tick), result);
    ck_assert_str_eq(text_at(plan_at(result, 0), "sync"), "timewarp");
    ck_assert_str_eq(text_at(plan_at(result, -1), "sync"), "cmb");
    ck_assert_int_eq(plans_with(result, "reason", "memory_limit"), 1);
    assert_contains(
        run_error(WEFT_FAILED, "%s sync=auto workers=2 autotune.protocols=timewarp", tick),
        "memory_limit");
}
END_TEST

/* One tick's states nearly fill what is left, and a second copy of the LPs would not fit. */
START_TEST(it_makes_no_change_of_plan_that_memory_has_no_room_for)
{
    const char *full = "model=strain strain.kind=tick strain.lps=1300 strain.size=1300 end_time=6";
    const weft_value *result =
        run("%s memory_limit=48MiB workers=2 sync=auto %s " MACHINE, full,
            _i ? "policy=shuffle shuffle.events=10" : "autotune.protocols=timewarp,cmb");
    assert_same_answer(run("%s sync=sequential", full), result);
    ck_assert_int_eq(plan_count(result), 1);
}
END_TEST

void add_autotune_tests(TCase *tests)
{
    tcase_add_test(tests, a_large_model_is_on_all_64_workers_after_a_few_trials);
    tcase_add_test(tests, a_tiny_model_stays_on_few_of_64_workers);
    tcase_add_test(tests, it_follows_phases_down_to_one_worker_and_back);
    tcase_add_test(tests, balancing_evens_out_the_load_and_then_leaves_it_alone);
    tcase_add_loop_test(tests, it_makes_no_change_of_plan_that_memory_has_no_room_for, 0, 2);
    tcase_add_loop_test(tests, it_leaves_time_warp_when_saved_states_do_not_fit, 0, 2);
}
