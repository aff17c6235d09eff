/* The growth model, and the same measures on real runs. */
#include "cli/horizon/fit.h"
#include "tests/cli/studies.h"

#include <math.h>

/* Korniss, Toroczkai, Novotny and Rikvold give 0.2464, which the flat start nears slowly. */
START_TEST(the_conservative_model_has_a_density_of_minima_of_0_246)
{
    json_t *study =
        shell("weft horizon --model conservative --forward 1 --steps 20000 --repeat 2 --json").json;
    ck_assert_double_eq_tol(number(study, "models/0/points/0/minima_density"), 0.2464, 0.0015);
    /* Each of those advances by a mean of 1. */
    ck_assert_double_eq_tol(number(study, "models/0/points/0/mean_speed"), 0.2464, 0.002);
}
END_TEST

static const struct {
    const char *model;
    double speeds[6];
    bool has_transition;
} readings[] = {
    {"every_site", {0.12, 0.17, 0.23, 0.32, 0.43, 0.65}, false},
    {"random_sites", {0.00, 0.00, 0.03, 0.10, 0.23, 0.51}, true},
};

/* The speeds come from a separate program, to two places. */
START_TEST(each_optimistic_reading_has_its_known_speeds)
{
    json_t *study = shell("weft horizon --model %s --q 0.185,0.25,0.33,0.45,0.6,0.833 --forward 1 "
                          "--repeat 2 --json",
                          readings[_i].model)
                        .json;
    for (int i = 0; i < 6; i++)
        ck_assert_double_eq_tol(number(study, "models/0/points/%d/mean_speed", i),
                                readings[_i].speeds[i], 0.01);
    ck_assert_int_eq(number(study, "models/0/fit/mean_speed/q_c") > 0.1,
                     readings[_i].has_transition);
}
END_TEST

/* With q = 1 each site is a sum of t exponentials, whose deviation is F sqrt(t). One of three
 * independent sites is the least. */
START_TEST(without_rollbacks_the_sites_are_independent_walks_for_every_step_size)
{
    json_t *study = shell("weft horizon --model every_site --q 1 --forward 1,7 --steps 400 "
                          "--repeat 2 --json")
                        .json;
    for (int i = 0; i < 2; i++) {
        const json_t *point = at(study, "models/0/points/%d", i);
        ck_assert_double_eq_tol(number(point, "mean_speed") / number(point, "forward"), 1, 0.01);
        ck_assert_double_eq_tol(number(point, "width") / number(point, "forward"), 20, 1);
        ck_assert_double_eq_tol(number(point, "width_exponent"), 0.5, 0.02);
        ck_assert_double_eq_tol(number(point, "minima_density"), 1.0 / 3, 0.01);
    }
    ck_assert_double_lt(number(study, "models/0/collapse"), 0.05);
    ck_assert_double_gt(number(study, "models/0/collapse"), 0);
}
END_TEST

static const struct law laws[] = {{1, 0.115, 1.73, 0}, {2.5, 0.4, 0.8, 0}, {0.7, -0.1, 1.4, 0}};

START_TEST(the_fit_finds_a_known_law)
{
    struct observation seen[12];
    for (int i = 0; i < COUNT(seen); i++) {
        double q = 0.07 * (i + 1);
        seen[i] = (struct observation){q, laws[_i].u0 *
                                              pow(fmax(0, q - laws[_i].q_c), laws[_i].exponent)};
    }
    struct law law = law_fit(seen, COUNT(seen));
    ck_assert_double_eq_tol(law.u0, laws[_i].u0, 0.002);
    ck_assert_double_eq_tol(law.q_c, laws[_i].q_c, 0.002);
    ck_assert_double_eq_tol(law.exponent, laws[_i].exponent, 0.005);
}
END_TEST

START_TEST(a_runs_profile_follows_from_its_series)
{
    enum { WORKERS = 5, END = 20 };
    json_t *run = shell("weft run --set model=phold --set phold.lps=200 --set end_time=%d "
                        "--set workers=%d --set schedule.seed=1 --json",
                        END, WORKERS)
                      .json;
    int samples = (int)length(run, "series/seconds");
    ck_assert(samples >= 32 && samples <= 128);
    double width = 0;
    double minima = 0;
    for (int i = 0; i < samples; i++) {
        double times[WORKERS];
        double mean = 0;
        double variance = 0;
        for (int w = 0; w < WORKERS; w++) {
            times[w] = fmin(END, number(run, "series/local_time/%d/%d", w, i));
            mean += times[w] / WORKERS;
            ck_assert_double_ge(times[w], fmin(END, number(run, "series/gvt/%d", i)));
        }
        for (int w = 0; w < WORKERS; w++) {
            variance += (times[w] - mean) * (times[w] - mean) / WORKERS;
            minima +=
                times[w] <= fmin(times[(w + 1) % WORKERS], times[(w + WORKERS - 1) % WORKERS]);
        }
        width += sqrt(variance);
    }
    ck_assert_double_eq_tol(number(run, "profile/width"), width / samples, 1e-9);
    ck_assert_double_eq_tol(number(run, "profile/minima_density"), minima / WORKERS / samples,
                            1e-9);
    /* The clock is virtual, so this is no matter of timing. */
    double speed = END / number(run, "schedule/virtual_seconds");
    ck_assert_double_eq_tol(number(run, "profile/mean_speed") / speed, 1, 0.25);
    ck_assert_double_eq_tol(number(run, "profile/min_speed") / speed, 1, 0.25);
    ck_assert_double_eq_tol(
        number(run, "series/processed/%d", samples - 1) / number(run, "events/processed"), 1, 0.05);
}
END_TEST

void add_horizon_tests(TCase *tests)
{
    tcase_add_test(tests, the_conservative_model_has_a_density_of_minima_of_0_246);
    tcase_add_loop_test(tests, each_optimistic_reading_has_its_known_speeds, 0, COUNT(readings));
    tcase_add_test(tests, without_rollbacks_the_sites_are_independent_walks_for_every_step_size);
    tcase_add_loop_test(tests, the_fit_finds_a_known_law, 0, COUNT(laws));
    tcase_add_test(tests, a_runs_profile_follows_from_its_series);
}
