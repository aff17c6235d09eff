/* Memory follows what is alive, and speculation ends no run that fits. */
#include "tests/kernel/suite.h"

static const char *const plans[] = {
    "sync=sequential",
    "sync=timewarp workers=2",
    "sync=timewarp workers=3 timewarp.window=off schedule.seed=2 schedule.skew=4",
    "sync=cmb workers=2",
    "sync=ctw workers=2",
    "sync=accumulation workers=2",
};

/* The dead timers would take 8 MB. */
START_TEST(a_timer_that_is_rearmed_for_ever_takes_constant_memory)
{
    const char *model = "model=strain strain.kind=rearm strain.lps=8 end_time=25001";
    const weft_value *result = run("%s memory_limit=4MiB %s", model, plans[_i]);
    ck_assert_int_eq(integer_at(result, "model.events"), 200000);
    assert_same_answer(run("%s sync=sequential", model), result);
}
END_TEST

START_TEST(a_block_that_grows_by_words_moves_ever_more_rarely)
{
    const char *model = "model=strain strain.kind=append sync=sequential";
    int64_t short_run = integer_at(run("%s end_time=3000", model), "model.moves");
    int64_t ten_times = integer_at(run("%s end_time=30000", model), "model.moves");
    ck_assert_int_gt(ten_times, short_run);
    ck_assert_int_lt(ten_times - short_run, 30);
}
END_TEST

static const char *const gvts[] = {"mattern", "lbebt", "fagvt", "bucketed", "blocking"};

START_TEST(a_large_allocation_counts_only_if_its_event_commits)
{
    const char *eager = text("workers=2 timewarp.window=off gvt=%s schedule.seed=%d", gvts[_i], _i);
    const char *ghost = "model=strain strain.kind=ghost strain.size=32 memory_limit=32MiB";
    const weft_value *result = run("%s %s", ghost, eager);
    assert_same_answer(run("%s sync=sequential", ghost), result);
    ck_assert_int_gt(integer_at(result, "events.rolled_back"), 0);

    const char *late = "model=strain strain.kind=late memory_limit=32MiB";
    assert_same_answer(run("%s strain.size=29 sync=sequential", late),
                       run("%s strain.size=29 %s", late, eager));
    assert_contains(run_error(WEFT_FAILED, "%s strain.size=32 %s", late, eager),
                    "LP 1 at time 500 ticks (500 ticks), event kind 0: out of memory: a block does "
                    "not fit in memory_limit (32.0 MiB)");
}
END_TEST

START_TEST(an_event_that_must_wait_for_memory_still_sees_its_blocks)
{
    const char *table = "model=strain strain.kind=table strain.size=512 strain.lps=4 end_time=40 "
                        "memory_limit=16MiB";
    const weft_value *result =
        run("%s workers=2 timewarp.window=off gvt=%s schedule.seed=%d", table, gvts[_i], _i);
    assert_same_answer(run("%s sync=sequential", table), result);
    ck_assert_int_gt(integer_at(result, "events.rolled_back"), 0);
}
END_TEST

START_TEST(a_lack_of_memory_names_its_cause)
{
    const char *tick =
        "model=strain strain.kind=tick strain.size=4000 end_time=3 memory_limit=16MiB";
    run("%s sync=sequential", tick);
    const char *saved = run_error(WEFT_FAILED, "%s sync=timewarp workers=2", tick);
    assert_contains(saved, "the states that timewarp saved for undoing filled memory_limit");
    assert_contains(saved, "Set sync to");
    ck_assert_ptr_null(strstr(saved, "loop"));
    assert_contains(run_error(WEFT_FAILED, "model=strain strain.kind=loop strain.lps=100 "
                                           "memory_limit=8MiB sync=timewarp workers=2"),
                    "strain may have a zero-delay loop: at time 1 ticks");
}
END_TEST

/* The numbers in each line give its place in the file. */
static void assert_lines(const char *lps_in_order, int lines)
{
    struct outcome outcome = shell("for lp in %s; do seq -f \"$(printf %%10d $lp) %%88.0f\" 0 %d; "
                                   "done | cmp - out && ! ls -A | grep weft",
                                   lps_in_order, lines - 1);
    ck_assert_msg(outcome.status == 0, "%s%s", outcome.out, outcome.err);
}

/* 20 MB of output, of which one call writes more than the limit. */
START_TEST(init_and_finish_write_more_than_memory_holds)
{
    run("model=strain strain.kind=dump strain.lps=3 strain.size=50000 strain.output=out end_time=3 "
        "memory_limit=4MiB %s",
        plans[_i]);
    assert_lines("1 0 1 2", 50000);
}
END_TEST

START_TEST(one_tick_writes_more_than_memory_holds)
{
    run("model=strain strain.kind=burst strain.lps=4 strain.size=50000 strain.output=out "
        "memory_limit=4MiB partition=cyclic %s",
        _i ? "sync=cmb workers=3" : "sync=sequential");
    assert_lines("0 1 2 3", 50000);
}
END_TEST

/* A sanitizer cannot start in a small address space. */
#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
START_TEST(threads_do_not_use_up_a_limited_address_space)
{
    struct outcome outcome =
        shell("ulimit -v 700000; weft run --set model=phold --set phold.lps=150000 --set "
              "end_time=0.2 --set sync=timewarp --set workers=16 --set max_threads=16");
    ck_assert_msg(outcome.status == 0, "%s", outcome.err);
}
END_TEST
#endif

void add_growth_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_timer_that_is_rearmed_for_ever_takes_constant_memory, 0,
                        COUNT(plans));
    tcase_add_test(tests, a_block_that_grows_by_words_moves_ever_more_rarely);
    tcase_add_loop_test(tests, a_large_allocation_counts_only_if_its_event_commits, 0, COUNT(gvts));
    tcase_add_loop_test(tests, an_event_that_must_wait_for_memory_still_sees_its_blocks, 0,
                        COUNT(gvts));
    tcase_add_test(tests, a_lack_of_memory_names_its_cause);
    tcase_add_loop_test(tests, init_and_finish_write_more_than_memory_holds, 0, 4);
    tcase_add_loop_test(tests, one_tick_writes_more_than_memory_holds, 0, 2);
#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
    tcase_add_test(tests, threads_do_not_use_up_a_limited_address_space);
#endif
}
