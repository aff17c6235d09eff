/* One answer: Time Warp against the sequential run. */
#include "tests/kernel/suite.h"

static const int worker_counts[] = {1, 2, 3, 8};

static const char *const pholds[] = {
    "phold.lps=200 phold.events_per_lp=4 end_time=30",
    "phold.lps=3 end_time=100",
    "phold.lps=64 phold.events_per_lp=1 phold.remote=0.9 phold.lookahead=0 end_time=200",
    "phold.lps=100 phold.lookahead=1 phold.remote=0.8 end_time=15",
    "phold.lps=40 phold.lookahead=0 phold.mean=2ticks phold.remote=1 end_time=50ticks",
    "phold.lps=50 phold.imbalance=combo end_time=10 partition=cyclic",
};

START_TEST(phold_has_one_digest)
{
    const weft_value *expected = run("model=phold %s sync=sequential", pholds[_i]);
    ck_assert_int_gt(integer_at(expected, "events.committed"), 4000);
    for (int i = 0; i < COUNT(worker_counts); i++)
        assert_same_answer(expected,
                           run("model=phold %s workers=%d", pholds[_i], worker_counts[i]));
    /* Threads may happen to keep in step. These workers cannot. */
    const weft_value *scheduled =
        run("model=phold %s workers=3 schedule.delay=100us timewarp.window=5", pholds[_i]);
    assert_same_answer(expected, scheduled);
    ck_assert_int_gt(integer_at(scheduled, "events.rolled_back"), 0);
    ck_assert_int_gt(integer_at(scheduled, "events.anti"), 0);
}
END_TEST

/* One worker is ten times slower, so the other runs into the future. */
START_TEST(threads_really_roll_back)
{
    const char *settings =
        "model=phold phold.lps=20 phold.imbalance=work phold.work=2us end_time=40";
    const weft_value *result = run("%s workers=2 timewarp.window=off", settings);
    assert_same_answer(run("%s sync=sequential", settings), result);
    ck_assert_int_gt(integer_at(result, "events.rolled_back"), 0);
    ck_assert_int_eq(integer_at(result, "events.processed") -
                         integer_at(result, "events.rolled_back"),
                     integer_at(result, "events.committed"));
}
END_TEST

START_TEST(another_seed_gives_another_digest)
{
    const char *settings = "model=phold phold.lps=10 end_time=5 sync=sequential";
    ck_assert_str_ne(text_at(run("%s seed=1", settings), "digest"),
                     text_at(run("%s seed=4294967297", settings), "digest"));
}
END_TEST

START_TEST(the_end_time_is_exclusive)
{
    const weft_value *result =
        run("model=phold phold.lps=32 phold.events_per_lp=1 phold.lookahead=1 end_time=256 %s",
            _i ? "workers=3" : "sync=sequential");
    ck_assert_int_eq(integer_at(result, "events.committed"), 8160);
    ck_assert_str_eq(text_at(result, "status"), "end_time");
    ck_assert_int_eq(integer_at(result, "ticks"), 256000000000);
}
END_TEST

/* A renewal process with mean 1 and variance 0.81 has t + (0.81 - 1) / 2 renewals by t. */
START_TEST(phold_runs_at_its_mean_and_sends_its_share_away)
{
    const weft_value *result = run("model=phold phold.lps=1000 end_time=10 workers=2 %s",
                                   "timewarp.window=0.1 schedule.seed=1");
    double committed = real_at(result, "events.committed");
    ck_assert_double_eq_tol(committed / 16000, 9.905, 0.08);
    ck_assert_int_eq(integer_at(result, "events.rolled_back"), 0);
    ck_assert_double_eq_tol(real_at(result, "events.remote") / committed, 0.125, 0.004);
}
END_TEST

START_TEST(empty_runs_end)
{
    const char *protocol = _i ? "workers=3" : "sync=sequential";
    const weft_value *result = run("model=phold phold.events_per_lp=0 %s", protocol);
    ck_assert_str_eq(text_at(result, "status"), "drained");
    result = run("model=phold phold.lps=5 end_time=0 %s", protocol);
    ck_assert_str_eq(text_at(result, "status"), "end_time");
    ck_assert_int_eq(integer_at(result, "events.committed"), 0);
}
END_TEST

static const char *const hostiles[] = {
    "",
    "hostile.lookahead=0",
    "hostile.lps=3 hostile.tokens=12",
    "end_time=70",
    "hostile.lookahead=0 hostile.chain=50000 hostile.hops=10",
};

START_TEST(the_hostile_model_has_one_answer_and_one_output)
{
    const weft_value *expected =
        run("model=hostile %s hostile.output=expected trace=expected.csv sync=sequential",
            hostiles[_i]);
    assert_contains(read_file("expected"), "init 2\n");
    for (int i = 0; i < COUNT(worker_counts); i++) {
        const weft_value *actual =
            run("model=hostile %s hostile.output=actual workers=%d %s", hostiles[_i],
                worker_counts[i], i == 1 ? "trace=actual.csv" : "");
        assert_same_answer(expected, actual);
        ck_assert_int_eq(integer_at(expected, "model.hashes"), integer_at(actual, "model.hashes"));
        ck_assert(real_at(expected, "model.sizes.p99") == real_at(actual, "model.sizes.p99"));
        ck_assert_int_eq(shell("cmp expected actual").status, 0);
    }
    ck_assert_int_eq(shell("cmp expected.csv actual.csv").status, 0);
    ck_assert_str_eq(shell("wc -l <actual.csv").out,
                     text("%d\n", (int)integer_at(expected, "events.committed")));
}
END_TEST

START_TEST(the_hostile_model_has_one_answer_under_seeded_schedules)
{
    const char *settings = text("model=hostile hostile.hops=20 hostile.lookahead=%d %s", _i,
                                "hostile.output=unwritten discard_output=true");
    const weft_value *expected = run("%s sync=sequential", settings);
    for (int seed = 0; seed < 24; seed++)
        assert_same_answer(expected, run("%s workers=%d schedule.seed=%d timewarp.window=%s",
                                         settings, 1 + seed % 7, seed, seed % 3 ? "auto" : "off"));
    ck_assert_int_ne(shell("test -e unwritten").status, 0);
}
END_TEST

START_TEST(a_schedule_repeats_exactly)
{
    const char *settings = "model=hostile workers=5 schedule.seed";
    int64_t turns = integer_at(run("%s=9", settings), "schedule.turns");
    ck_assert_int_eq(turns, integer_at(run("%s=9", settings), "schedule.turns"));
    ck_assert_int_ne(turns, integer_at(run("%s=10", settings), "schedule.turns"));
}
END_TEST

START_TEST(a_failure_that_is_rolled_back_does_not_count)
{
    const char *settings = "model=hostile hostile.spy=true";
    ck_assert_int_eq(integer_at(run("%s sync=sequential", settings), "model.false_alarms"), 0);
    const weft_value *result =
        run("%s workers=4 timewarp.window=off schedule.delay=100us", settings);
    ck_assert_int_gt(integer_at(result, "model.false_alarms"), 0);
}
END_TEST

START_TEST(the_earliest_failure_is_reported_with_the_output_before_it)
{
    const char *settings = "model=hostile hostile.doom=40";
    const char *expected =
        run_error(WEFT_FAILED, "%s hostile.output=expected sync=sequential", settings);
    ck_assert_str_eq(expected, "hostile: LP 5 at time 40 ns (40 ticks), event kind 5: doomed");
    ck_assert_str_eq(
        run_error(WEFT_FAILED, "%s hostile.output=actual workers=%d", settings, worker_counts[_i]),
        expected);
    ck_assert_int_eq(
        shell("cmp expected actual && grep '^3[5-9] ' actual && ! grep '^41 ' actual").status, 0);
    run("%s end_time=40 workers=%d", settings, worker_counts[_i]);
}
END_TEST

START_TEST(workers_that_share_threads_give_the_same_answer)
{
    static const char *const algorithms[] = {"gvt=mattern", "gvt=fagvt", "gvt=blocking",
                                             "sync=cmb"};
    const weft_value *expected = run("model=hostile sync=sequential");
    for (int threads = 1; threads <= 3; threads++)
        assert_same_answer(
            expected, run("model=hostile workers=7 max_threads=%d %s", threads, algorithms[_i]));
}
END_TEST

/* Null messages would overtake their events if the lanes lost a sender's order. */
START_TEST(threads_enough_for_every_lane_of_an_inbox_give_the_same_answer)
{
    const char *model = "model=phold phold.lps=200 phold.remote=1 end_time=2";
    assert_same_answer(run("%s sync=sequential", model),
                       run("%s workers=20 max_threads=20 sync=%s", model, _i ? "cmb" : "timewarp"));
}
END_TEST

START_TEST(pinned_workers_give_the_same_answer)
{
    assert_same_answer(run("model=hostile sync=sequential"),
                       run("model=hostile workers=3 pin=true"));
}
END_TEST

void add_answers_tests(TCase *tests)
{
    tcase_add_loop_test(tests, phold_has_one_digest, 0, COUNT(pholds));
    tcase_add_test(tests, threads_really_roll_back);
    tcase_add_test(tests, another_seed_gives_another_digest);
    tcase_add_loop_test(tests, the_end_time_is_exclusive, 0, 2);
    tcase_add_test(tests, phold_runs_at_its_mean_and_sends_its_share_away);
    tcase_add_loop_test(tests, empty_runs_end, 0, 2);
    tcase_add_loop_test(tests, the_hostile_model_has_one_answer_and_one_output, 0, COUNT(hostiles));
    tcase_add_loop_test(tests, the_hostile_model_has_one_answer_under_seeded_schedules, 0, 2);
    tcase_add_test(tests, a_schedule_repeats_exactly);
    tcase_add_test(tests, a_failure_that_is_rolled_back_does_not_count);
    tcase_add_loop_test(tests, the_earliest_failure_is_reported_with_the_output_before_it, 0,
                        COUNT(worker_counts));
    tcase_add_loop_test(tests, workers_that_share_threads_give_the_same_answer, 0, 4);
    tcase_add_loop_test(tests, threads_enough_for_every_lane_of_an_inbox_give_the_same_answer, 0,
                        2);
    tcase_add_test(tests, pinned_workers_give_the_same_answer);
}
