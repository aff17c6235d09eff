/* Every built-in model under every built-in algorithm. */
#include "tests/support/small_runs.h"

START_TEST(a_model_has_one_answer_under_every_algorithm)
{
    const struct small_run *small = &small_runs[_i];
    const weft_value *expected = run_as_reference(small);
    for (int algorithm = 0; algorithm < ALGORITHMS; algorithm++)
        for (int workers = 1; workers <= 4; workers++) {
            /* The digest covers the output, and the files are compared once. */
            assert_same_answer(expected, run("%s end_time=%s %s workers=%d", small->settings,
                                             small->end, algorithms[algorithm], workers));
            if (workers == 1 + algorithm % 4)
                assert_same_output_files();
        }
}
END_TEST

START_TEST(a_model_resumes_under_another_algorithm)
{
    const struct small_run *small = &small_runs[_i];
    const weft_value *expected = run_as_reference(small);
    for (int algorithm = _i % 2; algorithm < ALGORITHMS; algorithm += 2) {
        const weft_value *half = run("%s end_time=%s checkpoint.path=saved %s workers=3",
                                     small->settings, small->halfway, algorithms[algorithm]);
        ck_assert_str_eq(text_at(half, "status"), "end_time");
        assert_same_answer(expected, resume("saved", "end_time=%s %s workers=2 partition=cyclic",
                                            small->end, algorithms[(algorithm + 3) % ALGORITHMS]));
        assert_same_output_files();
        ck_assert_int_eq(remove("saved"), 0); /* or the next run would keep it, with its output */
    }
}
END_TEST

/* The kernel calls `prefetch` where a worker's records and links pass 1 MiB. These have 2 to
 * 8 MiB in all, so it does with one worker or two, and does not with eight. */
static const char *const large_runs[] = {
    "model=traffic traffic.width=96 traffic.height=96 traffic.cars=6000 traffic.period=10s "
    "traffic.pattern=route end_time=300",
    "model=fpga fpga.side=116 fpga.cycles=1 fpga.vcd=out.vcd",
};

START_TEST(prefetching_changes_no_answer)
{
    const weft_value *expected = run("%s sync=sequential", large_runs[_i]);
    ck_assert_int_gt(integer_at(expected, "events.committed"), 30000);
    assert_same_answer(expected, run("%s sync=timewarp workers=2", large_runs[_i]));
    assert_same_answer(expected, run("%s sync=ctw workers=8", large_runs[_i]));
}
END_TEST

/* A series, and the results of a run that ends at one of its samples: the first less the second. */
static const char *const series[MODELS][3] = {
    {NULL},
    {"signal_changes", "toggles"},
    {"cells_in_switch", "cells.inside"},
    {"cars_under_way", "trips_started", "trips_finished"},
    {"packets_in_flight", "injected", "delivered"},
};

START_TEST(each_models_series_agrees_with_its_results_and_changes_none)
{
    const struct small_run *small = &small_runs[_i];
    const char *const *names = series[_i];
    const char *sampled =
        text("%s end_time=%s sample_every=%s", small->settings, small->end, small->halfway);
    const weft_value *result = run("%s sync=sequential", sampled);
    assert_same_answer(run("%s end_time=%s", small->settings, small->end), result);
    assert_same_statistics(result, run("%s workers=3 schedule.seed=1", sampled));
    const weft_value *half = run("%s end_time=%s", small->settings, small->halfway);
    int64_t expected = integer_at(half, text("model.%s", names[1])) -
                       (names[2] ? integer_at(half, text("model.%s", names[2])) : 0);
    ck_assert_int_gt(expected, 0);
    const weft_value *values = weft_value_find(result, text("model_series.%s", names[0]));
    ck_assert_double_eq(weft_value_real(weft_value_at(values, 1)), (double)expected);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, each_models_series_agrees_with_its_results_and_changes_none, 1,
                        MODELS);
    tcase_add_loop_test(tests, a_model_has_one_answer_under_every_algorithm, 0, MODELS);
    tcase_add_loop_test(tests, a_model_resumes_under_another_algorithm, 0, MODELS);
    tcase_add_loop_test(tests, prefetching_changes_no_answer, 0, COUNT(large_runs));
}
