/* The statistics add up, and move with the options as the papers say. All runs are
 * scheduled, so they repeat exactly. */
#include "tests/plugins/gvt/suite.h"

#define EVEN                                                                                       \
    "schedule.seed=1 schedule.delay=2us schedule.control_delay=2us schedule.stall=2us "            \
    "schedule.batch=16 timewarp.window=off "
#define BASE EVEN "schedule.skew=1 model=phold phold.lps=256 phold.events_per_lp=4 end_time=20 "
/* The scheduler's uneven speeds stand for the combo's uneven work. */
#define COMBO                                                                                      \
    EVEN "schedule.skew=4 model=phold phold.imbalance=combo phold.work=0 phold.lps=128 "           \
         "phold.events_per_lp=4 phold.remote=0.5 end_time=30 workers=8 gvt=bucketed "

static int64_t sum_of(const weft_value *result, const char *path)
{
    const weft_value *parts = weft_value_find(result, path);
    int64_t sum = 0;
    for (size_t i = 0; i < weft_value_count(parts); i++)
        sum += weft_value_integer(weft_value_at(parts, i));
    return sum;
}

static int64_t crossings(const weft_value *result)
{
    return integer_at(result, "events.remote") + integer_at(result, "events.anti");
}

START_TEST(messages_by_type_add_up_to_the_kernels_count)
{
    const weft_value *result = run(BASE "workers=6 fagvt.interval=10us gvt=%s", plugins[_i]);
    ck_assert_int_gt(integer_at(result, "gvt.rounds"), 0);
    ck_assert_double_gt(real_at(result, "gvt.round_seconds"), 0);
    ck_assert_int_eq(sum_of(result, "gvt.messages_by_type"), integer_at(result, "gvt.messages"));
    ck_assert((integer_at(result, "gvt.messages") == 0) == (strcmp(plugins[_i], "fagvt") == 0));
}
END_TEST

START_TEST(accuracy_rises_as_bulks_shrink)
{
    double accuracy = 0;
    for (int size = 2048; size >= 32; size /= 4) {
        const weft_value *result = run(BASE "workers=4 gvt=lbebt lbebt.bulk_size=%d", size);
        ck_assert_double_gt(real_at(result, "gvt.accuracy"), accuracy);
        ck_assert_double_le(real_at(result, "gvt.events_per_bulk"), size);
        accuracy = real_at(result, "gvt.accuracy");
    }
}
END_TEST

/* One worker is far the fastest, so that it alone calls for most rounds. */
START_TEST(messages_per_round_rise_with_fanout)
{
    static const int fanouts[] = {1, 2, 4, 15};
    double per_round = 0;
    for (int i = 0; i < COUNT(fanouts); i++) {
        const weft_value *result =
            run(EVEN "schedule.skew=8 model=phold phold.lps=1024 end_time=2 workers=16 gvt=lbebt "
                     "lbebt.bulk_size=512 lbebt.fanout=%d",
                fanouts[i]);
        double messages = real_at(result, "gvt.messages") / real_at(result, "gvt.rounds");
        ck_assert_double_gt(messages, per_round);
        per_round = messages;
    }
}
END_TEST

START_TEST(small_bulks_make_rounds_overlap)
{
    const weft_value *result = run(BASE "workers=4 gvt=lbebt lbebt.bulk_size=8");
    ck_assert_double_gt(real_at(result, "gvt.overlap"), 0.5);
}
END_TEST

START_TEST(an_automatic_bulk_shrinks_with_the_memory_limit)
{
    const char *settings = BASE "workers=8 gvt=lbebt";
    ck_assert_double_lt(real_at(run("%s memory_limit=8MiB", settings), "gvt.bulk_size"),
                        real_at(run("%s memory_limit=1GiB", settings), "gvt.bulk_size"));
}
END_TEST

START_TEST(an_automatic_bucket_follows_the_models_time_scale)
{
    const char *settings =
        EVEN "model=phold phold.lps=512 phold.lookahead=0 workers=2 gvt=bucketed";
    double ratio = real_at(run("%s phold.mean=1 end_time=10", settings), "gvt.bucket_ticks") /
                   real_at(run("%s phold.mean=0.001 end_time=0.01", settings), "gvt.bucket_ticks");
    ck_assert_msg(ratio > 250 && ratio < 4000, "the ratio is %g", ratio);
}
END_TEST

START_TEST(throttling_cuts_what_crosses_workers)
{
    const weft_value *unthrottled = run(COMBO "bucketed.bucket_size=1");
    const weft_value *result =
        run(COMBO "bucketed.bucket_size=1 bucketed.throttle=%s", _i ? "auto" : "2");
    assert_same_answer(unthrottled, result);
    ck_assert_int_eq(integer_at(unthrottled, "gvt.held"), 0);
    ck_assert_double_gt(real_at(unthrottled, "gvt.anti_lag"), 0);
    ck_assert_int_lt(crossings(result), crossings(unthrottled) * 9 / 10);

    int64_t annihilated = integer_at(result, "gvt.annihilated");
    ck_assert_int_gt(annihilated, 0);
    ck_assert_int_ge(integer_at(result, "gvt.held"), annihilated);
    ck_assert_int_eq(sum_of(result, "gvt.events_by_offset") - annihilated,
                     integer_at(result, "events.remote"));
    ck_assert_int_eq(sum_of(result, "gvt.anti_by_offset") - annihilated,
                     integer_at(result, "events.anti"));
}
END_TEST

void add_study_tests(TCase *tests)
{
    tcase_add_loop_test(tests, messages_by_type_add_up_to_the_kernels_count, 0, PLUGINS);
    tcase_add_test(tests, accuracy_rises_as_bulks_shrink);
    tcase_add_test(tests, messages_per_round_rise_with_fanout);
    tcase_add_test(tests, small_bulks_make_rounds_overlap);
    tcase_add_test(tests, an_automatic_bulk_shrinks_with_the_memory_limit);
    tcase_add_test(tests, an_automatic_bucket_follows_the_models_time_scale);
    tcase_add_loop_test(tests, throttling_cuts_what_crosses_workers, 0, 2);
}
