/* Tallies, levels, series and stops, held to closed forms and to the sequential run. */
#include "tests/host/results/suite.h"
#include "tests/support/small_runs.h"

#include <math.h>

#define GAUGE "model=gauge gauge.last=100"

static bool is_null(const weft_value *result, const char *path)
{
    const weft_value *value = weft_value_find(result, path);
    return value && weft_value_type(value) == WEFT_VALUE_NULL;
}

static double item(const weft_value *result, const char *path, size_t index)
{
    const weft_value *value = weft_value_at(weft_value_find(result, path), index);
    ck_assert_ptr_nonnull(value);
    return weft_value_real(value);
}

static size_t count_at(const weft_value *result, const char *path)
{
    return weft_value_count(weft_value_find(result, path));
}

static const double scales[][2] = {{0, 1}, {1e15, 1}, {0, 1e-40}, {0, -3e60}, {-50, 1}};

/* The numbers from 21 to 100 have a mean of 60.5 and a variance of 540. */
START_TEST(a_tally_has_the_mean_and_deviation_of_its_samples_at_any_scale)
{
    double base = scales[_i][0];
    double step = scales[_i][1];
    const weft_value *result =
        run(GAUGE " warmup=21 gauge.base=%.17g gauge.step=%.17g", base, step);
    double tolerance = 1e-12 * fabs(step);
    ck_assert_int_eq(integer_at(result, "model.values.count"), 4 * 80);
    ck_assert_double_eq_tol(real_at(result, "model.values.mean"), base + 60.5 * step, tolerance);
    ck_assert_double_eq_tol(real_at(result, "model.values.each.3.deviation"),
                            sqrt(540) * fabs(step), tolerance);
    ck_assert_double_eq(real_at(result, "model.values.min"),
                        fmin(base + 21 * step, base + 100 * step));
    double median = base + (step > 0 ? 60 : 61) * step;
    ck_assert_double_eq_tol(real_at(result, "model.values.p50"), median, 0.004 * fabs(median));
    double binned = 0;
    for (size_t i = 0; i < count_at(result, "model.values.bins.counts"); i++)
        binned += item(result, "model.values.bins.counts", i);
    ck_assert_double_eq(binned, 4 * 80);
}
END_TEST

START_TEST(a_level_has_its_mean_over_time_and_the_extremes_that_lasted)
{
    const weft_value *result = run(GAUGE " warmup=20 end_time=60");
    ck_assert_double_eq(real_at(result, "model.busy.each.2.mean"), 1.5);
    ck_assert_double_eq(real_at(result, "model.busy.each.2.max"), 3);
    ck_assert_double_eq(real_at(result, "model.busy.each.2.min"), 0);
    ck_assert_double_eq(real_at(result, "model.busy.mean"), 5);
    ck_assert_double_eq(real_at(result, "model.busy.entry_max"), 4);
    ck_assert_double_eq(real_at(result, "model.first_busy"), 0.5);
    ck_assert_double_eq(real_at(result, "model.quartile"), 29);
    ck_assert_double_eq(real_at(result, "model.work.done.mean"), 39.5);
    ck_assert_double_eq(real_at(result, "model.work.done.last"), 59);
    ck_assert(is_null(result, "model.work.done.max") && !weft_value_find(result, "model.quiet"));
    ck_assert_int_eq(integer_at(result, "model.events"), 4 * 59);

    const weft_value *alone = run(GAUGE " warmup=20 end_time=60 gauge.lps=1");
    ck_assert_double_eq(real_at(alone, "model.work.done.min"), 5);
    ck_assert(is_null(run(GAUGE " warmup=200"), "model.work.done.mean"));
}
END_TEST

START_TEST(a_sample_covers_the_events_before_its_time_and_changes_no_digest)
{
    const weft_value *result = run(GAUGE " sample_every=30 warmup=20 series_csv=series.csv");
    assert_same_answer(run(GAUGE " warmup=20"), result);
    const double done[] = {0, 29, 59, 89, 100};
    ck_assert_uint_eq(count_at(result, "model_series.time"), COUNT(done));
    for (size_t i = 0; i < COUNT(done); i++) {
        ck_assert_double_eq(item(result, "model_series.time", i), 30.0 * (double)i);
        ck_assert_double_eq(item(result, "model_series.work.done", i), done[i]);
        ck_assert_double_eq(item(result, "model_series.quiet", i), 4 * done[i]);
    }
    ck_assert_double_eq(real_at(result, "model.work.done.min"), 29);
    ck_assert_str_eq(read_file("series.csv"),
                     "time,busy,work.done,quiet,events\n0,0,0,0,0\n"
                     "30,10,29,116,116\n60,10,59,236,236\n90,10,89,356,356\n120,0,100,400,400\n");
}
END_TEST

START_TEST(a_long_series_is_thinned_and_its_file_is_not)
{
    const char *common = "model=gauge gauge.last=5000 gauge.lps=1 sample_every=1";
    const weft_value *result = run("%s", common);
    size_t points = count_at(result, "model_series.time");
    ck_assert_uint_eq(points, 5000 / 8 + 2);
    for (size_t i = 1; i + 1 < points; i++)
        ck_assert_double_eq(item(result, "model_series.events", i), 8.0 * (double)i - 1);
    assert_same_statistics(result, run("%s series_csv=all.csv", common));
    ck_assert_str_eq(shell("wc -l < all.csv").out, "5003\n");
}
END_TEST

START_TEST(every_entry_of_a_large_array_goes_to_the_file)
{
    const weft_value *result =
        run("model=gauge gauge.last=2 gauge.lps=20000 statistics_csv=all.csv workers=2");
    ck_assert(!weft_value_find(result, "model.busy.each"));
    ck_assert_str_eq(shell("sed -n '1,3p;40003,$p' all.csv").out,
                     "name,entry,count,mean,deviation,min,max,last\n"
                     "values,,40000,1.5,0.5000062501171899,1,2,\n"
                     "values,0,2,1.5,0.7071067811865476,1,2,\n"
                     "busy,19999,,10000,,0,20000,0\n"
                     "work.done,,,2500,,,,10000\n");
}
END_TEST

static const struct {
    const char *settings;
    const char *status;
    int ticks;
} endings[] = {
    {"gauge.period=16 gauge.stop_at=48", "stopped", 64},
    {"gauge.period=16 gauge.stop_at=47", "stopped", 48},
    {"gauge.period=0 gauge.enough=100", "stopped", 70},
    {"gauge.period=16 gauge.stop_at=97", "drained", 100},
    {"end_time=77", "end_time", 77},
};

static void assert_same_files(void)
{
    ck_assert_int_eq(shell("for f in series all log; do cmp $f $f.0 && rm $f || exit; done").status,
                     0);
}

/* The samples span 90 powers of ten, so a sum in floating point would depend on their order. */
START_TEST(statistics_and_stops_are_the_same_under_every_plan_and_after_a_checkpoint)
{
    const char *model = text(GAUGE " gauge.lps=6 gauge.noise=true warmup=9 sample_every=7 "
                                   "series_csv=series statistics_csv=all gauge.log=log %s",
                             endings[_i].settings);
    const weft_value *expected = run("%s sync=sequential", model);
    ck_assert_str_eq(text_at(expected, "status"), endings[_i].status);
    ck_assert_int_eq(integer_at(expected, "ticks"), endings[_i].ticks);
    shell("for f in series all log; do mv $f $f.0; done");
    for (int i = 0; i < ALGORITHMS; i++) {
        assert_same_statistics(expected, run("%s %s workers=3 %s", model, algorithms[i],
                                             (i + _i) % 2 ? "schedule.seed=4" : ""));
        assert_same_files();
    }
    assert_same_statistics(
        expected, run("%s sync=auto policy=shuffle shuffle.events=30 schedule.seed=2", model));
    assert_same_files();
    const char *end = _i == COUNT(endings) - 1 ? "77" : "never";
    run("%s workers=2 checkpoint.path=c end_time=%d", model, 35 + _i % 2);
    assert_same_statistics(expected, resume("c", "end_time=%s workers=3 checkpoint.every=10", end));
    assert_same_statistics(expected, resume("c", "workers=1"));
    assert_same_files();
}
END_TEST

START_TEST(misuse_and_bad_settings_name_their_cause)
{
    static const char *const failures[][2] = {{"nan", "a tally cannot take nan"},
                                              {"entry", "entry 4 is outside a tally of 4 entries"},
                                              {"kind", "tally 2 was not declared"},
                                              {"put", "should_stop may not add a result"},
                                              {"read", "only a whole level's WEFT_LAST"}};
    for (int i = 0; i < COUNT(failures); i++)
        assert_contains(
            run_error(WEFT_FAILED, GAUGE " gauge.period=5 gauge.misuse=%s", failures[i][0]),
            failures[i][1]);
    assert_contains(run_error(WEFT_BAD_INPUT, "model=gauge"),
                    "gauge.last is required: the time of");
    assert_contains(run_error(WEFT_BAD_INPUT, GAUGE " gauge.period=0"), "set sample_every");
    assert_contains(run_error(WEFT_BAD_INPUT, GAUGE " series_csv=s"), "needs sample_every");
    assert_contains(warnings_of("model=phold phold.lps=4 end_time=1 warmup=1"),
                    "warmup changes nothing");
    assert_contains(shell("weft plugins gauge").out, "; required\n");
}
END_TEST

void add_statistics_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_tally_has_the_mean_and_deviation_of_its_samples_at_any_scale, 0,
                        COUNT(scales));
    tcase_add_test(tests, a_level_has_its_mean_over_time_and_the_extremes_that_lasted);
    tcase_add_test(tests, a_sample_covers_the_events_before_its_time_and_changes_no_digest);
    tcase_add_test(tests, a_long_series_is_thinned_and_its_file_is_not);
    tcase_add_test(tests, every_entry_of_a_large_array_goes_to_the_file);
    tcase_add_loop_test(tests,
                        statistics_and_stops_are_the_same_under_every_plan_and_after_a_checkpoint,
                        0, COUNT(endings));
    tcase_add_test(tests, misuse_and_bad_settings_name_their_cause);
}
