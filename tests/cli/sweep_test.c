/* Replications, jobs, ranges and files in weft sweep, and their reports. */
#include "tests/cli/studies.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

static void prepare_gauge(void)
{
    offer_plugin("gauge");
    write_file("g.cfg",
               "model = \"gauge\"; plugin_path = \"plugins\"; seed = 7; sample_every = 5;\n"
               "gauge = { last = 20; noise = true; };\n");
}

/* From a table of Student's t. */
static const double quantiles[][2] = {{2, 12.7062}, {3, 4.3027}, {6, 2.5706}, {31, 2.0423}};

START_TEST(seeds_give_each_results_mean_deviation_and_interval)
{
    int seeds = (int)quantiles[_i][0];
    json_t *study =
        expect(0, shell("weft sweep a.cfg --set phold.mean=3000ticks --set workers=1 --set seed=7 "
                        "--seeds %d --repeat %d --json",
                        seeds, 1 + (_i == 1)))
            .json;
    double sum = 0;
    double squares = 0;
    for (int i = 0; i < seeds; i++) {
        ck_assert_double_eq(number(study, "runs/%d/config/seed", i), 7 + i);
        double events = number(study, "runs/%d/events/committed", i);
        sum += events;
        squares += events * events;
    }
    double deviation = sqrt((squares - sum * sum / seeds) / (seeds - 1));
    ck_assert_double_gt(deviation, 0);
    ck_assert_double_eq_tol(number(study, "points/0/mean/events.committed"), sum / seeds, 1e-9);
    ck_assert_double_eq_tol(number(study, "points/0/deviation/events.committed"), deviation, 1e-9);
    ck_assert_double_eq_tol(number(study, "points/0/ci95/events.committed") / deviation *
                                sqrt(seeds),
                            quantiles[_i][1], 1e-4);
    ck_assert_double_eq(number(study, "points/0/seeds"), seeds);
}
END_TEST

START_TEST(jobs_change_neither_the_results_nor_their_order)
{
    prepare_gauge();
    const char *sweep = "weft sweep g.cfg --vary gauge.last=400,20 --seeds 3";
    json_t *alone = expect(0, shell("%s --json", sweep)).json;
    json_t *together = expect(0, shell("%s --jobs 4 --json", sweep)).json;
    for (int i = 0; i < 6; i++)
        ck_assert_str_eq(string(alone, "runs/%d/digest", i), string(together, "runs/%d/digest", i));
    ck_assert(json_equal(at(alone, "points/1/ci95/model.total"),
                         at(together, "points/1/ci95/model.total")));
    ck_assert(json_is_true(at(together, "shared")) && !json_object_get(alone, "shared"));
    ck_assert_double_eq_tol(number(together, "runs/0/config/memory_limit") * 4 /
                                number(alone, "runs/0/config/memory_limit"),
                            1, 0.01);
    const char *table = expect(0, shell("%s --jobs 2", sweep)).out;
    assert_contains(table, "Rates are shared");
    assert_contains(table, "work.done.mean");
    assert_contains(expect(0, shell("%s --jobs 2 --csv", sweep)).out,
                    ",mean.model.total,deviation.model.total,ci95.model.total,");
    assert_contains(expect(1, shell("%s --jobs 3 --set gauge.misuse=nan", sweep)).err,
                    "(with seed ");
}
END_TEST

static const char *const ranges[][2] = {
    {"1..3,7", "1 2 3 7 "}, {"0.1..0.9:0.2", "0.1 0.3 0.5 0.7 0.9 "},
    {"3..-3:4", "3 -1 "},   {"-0.5..1:0.75", "-0.5 0.25 1 "},
    {"0.1..0.9", NULL},     {"1..5:0", NULL},
    {"1..5:-1", NULL},      {"1..99999", NULL},
};

START_TEST(ranges_are_inclusive_and_exact)
{
    prepare_gauge();
    struct outcome outcome = shell("weft sweep g.cfg --vary gauge.base=%s --json", ranges[_i][0]);
    ck_assert_int_eq(outcome.status, ranges[_i][1] ? 0 : 2);
    const char *values = "";
    for (size_t i = 0; ranges[_i][1] && i < length(outcome.json, "points"); i++)
        values = text("%s%s ", values, string(outcome.json, "points/%zu/settings/gauge.base", i));
    ck_assert_str_eq(values, ranges[_i][1] ? ranges[_i][1] : "");
}
END_TEST

START_TEST(a_text_option_takes_no_range)
{
    json_t *study =
        expect(0, shell("weft sweep a.cfg --set sync=cmb --vary autotune.protocols=1..3 --json"))
            .json;
    ck_assert_str_eq(string(study, "points/0/settings/autotune.protocols"), "1..3");
}
END_TEST

START_TEST(each_run_gets_its_own_files_and_the_other_outputs_none)
{
    prepare_gauge();
    const char *sweep = "mkdir -p out; weft sweep g.cfg --vary gauge.last=2,3 --seeds 2 --jobs 2 "
                        "--set series_csv=out/series --set trace=out/trace";
    expect(0, shell("%s --set 'gauge.log=out/{gauge.last}-{seed}'", sweep));
    ck_assert_str_eq(shell("cd out; ls; cat 3-8").out, "2-7\n2-8\n3-7\n3-8\n1\n2\n3\n");
    assert_contains(expect(2, shell("%s --set 'gauge.log=x{seed}'", sweep)).err,
                    "two runs would write");
    assert_contains(expect(2, shell("%s --set 'gauge.log=x{sede}'", sweep)).err,
                    "neither seed nor");
    assert_contains(
        expect(2,
               shell("%s --vary model=gauge,phold --set 'trace={model}{gauge.last}{seed}'", sweep))
            .err,
        "cannot vary model");
    ck_assert(access("x7", F_OK) != 0);
}
END_TEST

START_TEST(a_mistyped_key_is_refused_once_before_any_run)
{
    const char *error = expect(2, shell("weft sweep a.cfg --vary phold.lsp=4..9")).err;
    assert_contains(error, "phold.lps");
    ck_assert_ptr_eq(strchr(error, '\n'), error + strlen(error) - 1);
    expect(2, shell("weft sweep a.cfg --vary seed=1,2 --seeds 2"));
}
END_TEST

START_TEST(a_checkpoint_branches_into_many_seeds)
{
    prepare_gauge();
    expect(0, shell("weft run g.cfg --set end_time=10 --set checkpoint.path=c && cp c before"));
    json_t *study =
        expect(0,
               shell("weft sweep --branch c --set end_time=never --seeds 3 --json && cmp c before"))
            .json;
    ck_assert_str_eq(string(study, "runs/0/digest"),
                     string(shell("weft run g.cfg --json").json, "digest"));
    ck_assert_double_gt(number(study, "points/0/deviation/model.total"), 0);
}
END_TEST

START_TEST(a_report_opens_with_the_models_answer_and_never_has_the_seed_as_an_axis)
{
    prepare_gauge();
    const char *page = expect(0, shell("weft run g.cfg --json | weft report - -o -")).out;
    ck_assert(strstr(page, ">jobs<") && strstr(page, ">jobs<") < strstr(page, "How the run went"));
    assert_contains(page, "<h3>busy by entry</h3>");
    page =
        expect(
            0,
            shell(
                "weft sweep g.cfg --vary seed=1..4 --vary workers=1,2 --json | weft report - -o -"))
            .out;
    assert_contains(page, "<h3>work.done over time</h3>");
    assert_contains(page, "<h3>Speedup</h3>");
    const char *axes =
        expect(
            0,
            shell("weft sweep g.cfg --vary seed=1..4 --vary gauge.base=1,2 --json | "
                  "weft report - --figures f --quiet && head -qn1 f/*.csv | cut -d, -f2 | sort -u"))
            .out;
    ck_assert(strstr(axes, "gauge.base") && !strstr(axes, "seed"));
}
END_TEST

START_TEST(figures_stand_alone_beside_their_numbers_and_replace_only_their_own)
{
    prepare_gauge();
    expect(
        0,
        shell(
            "weft run g.cfg --set gauge.lps=1 --json > r.json && weft report r.json --figures f"));
    expect(0, shell("weft report r.json --figures f"));
    const char *figure = read_file("f/work-done.svg");
    assert_contains(figure, "<svg xmlns=");
    assert_contains(figure, ">simulated time (ticks)<");
    assert_contains(read_file("f/work-done.csv"), "curve,simulated time (ticks),jobs,low,high\n"
                                                  "work.done,0,0,0,0\nwork.done,5,1,1,1\n");
    write_file("f/work-done.svg", "mine");
    expect(2, shell("weft report r.json --figures f"));
    ck_assert_str_eq(read_file("f/work-done.svg"), "mine");
}
END_TEST

void add_sweep_tests(TCase *tests)
{
    tcase_add_loop_test(tests, seeds_give_each_results_mean_deviation_and_interval, 0,
                        COUNT(quantiles));
    tcase_add_test(tests, jobs_change_neither_the_results_nor_their_order);
    tcase_add_loop_test(tests, ranges_are_inclusive_and_exact, 0, COUNT(ranges));
    tcase_add_test(tests, a_text_option_takes_no_range);
    tcase_add_test(tests, each_run_gets_its_own_files_and_the_other_outputs_none);
    tcase_add_test(tests, a_mistyped_key_is_refused_once_before_any_run);
    tcase_add_test(tests, a_checkpoint_branches_into_many_seeds);
    tcase_add_test(tests, a_report_opens_with_the_models_answer_and_never_has_the_seed_as_an_axis);
    tcase_add_test(tests, figures_stand_alone_beside_their_numbers_and_replace_only_their_own);
}
