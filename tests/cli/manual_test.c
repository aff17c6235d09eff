/* The manual's programs, built out of tree and run as the pages say. */
#include "tests/cli/suite.h"
#include "tests/support/document.h"

#include <math.h>
#include <string.h>

/* A program that links a sanitized library must be sanitized too. */
#ifndef COMPILER
#define COMPILER "cc"
#endif

static void succeeds(struct outcome outcome)
{
    ck_assert_msg(outcome.status == 0, "%d: %.1000s%.2000s", outcome.status, outcome.out,
                  outcome.err);
}

/* Joins a page's blocks of one language. */
static void extract(const char *page, const char *language, const char *file)
{
    succeeds(shell("sed -n '/^```%s$/,/^```$/{/^```/!p}' '%s/docs/%s' >%s; test -s %s", language,
                   source_dir, page, file, file));
}

static struct outcome follow(const char *page)
{
    extract(page, "sh", "steps");
    struct outcome outcome =
        shell("set -e; export PKG_CONFIG_PATH='%s'; cc() { command %s \"$@\"; }; . ./steps",
              build_dir, COMPILER);
    succeeds(outcome);
    return outcome;
}

START_TEST(the_tutorials_model_passes_its_check_and_agrees_with_erlangs_formula)
{
    extract("tutorial.md", "c", "cells.c");
    extract("tutorial.md", "cfg", "cells.cfg");
    assert_contains(follow("tutorial.md").out, "passed");
    double erlang = 1;
    for (int channels = 1; channels <= 10; channels++)
        erlang = 8 * erlang / (channels + 8 * erlang);
    const weft_value *still = run("cells.cfg sync=sequential cells.stay=never end_time=2000");
    ck_assert_double_eq_tol(real_at(still, "model.blocking"), erlang, 0.005);
    ck_assert_int_gt(integer_at(run("cells.cfg"), "model.dropped"), 0);
}
END_TEST

START_TEST(the_embedding_pages_program_runs)
{
    extract("embedding.md", "c", "seeds.c");
    const weft_value *second = run("model=phold phold.lps=100 end_time=10 seed=2");
    assert_contains(follow("embedding.md").out, text_at(second, "digest"));
}
END_TEST

/* The desk's rate r solves r = 0.5 + 0.1 * (0.1 + 0.6 r + 0.5 * 0.4 r). Of 400 intervals, 380
 * should cover; the four of one sweep are not independent, so the bounds are wide. */
START_TEST(the_clinics_intervals_cover_the_product_form_95_times_in_100)
{
    enum { SWEEPS = 100, SEEDS = 3 };
    extract("statistics.md", "c", "clinic.c");
    extract("statistics.md", "cfg", "clinic.cfg");
    extract("statistics.md", "csv", "stations.csv");
    assert_contains(follow("statistics.md").out, "stay.mean");
    double desk = 0.51 / 0.92;
    const double loads[] = {desk, 0.4 * desk * 2, 0.1 + 0.8 * desk};
    const char *const paths[] = {"model.present.each.0.mean", "model.present.each.1.mean",
                                 "model.present.each.2.mean", "model.stay.mean"};
    double theory[4] = {0};
    for (int i = 0; i < 3; i++) {
        theory[i] = loads[i] / (1 - loads[i]);
        theory[3] += theory[i] / 0.6;
    }
    int covered = 0;
    int covered_if_wrong = 0;
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
        json_t *study =
            expect(0, shell("weft sweep clinic.cfg --seeds %d --set seed=%d --set end_time=2000 "
                            "--set sync=sequential --json --quiet",
                            SEEDS, 1 + sweep * SEEDS))
                .json;
        for (int i = 0; i < COUNT(paths); i++) {
            double mean = number(study, "points/0/mean/%s", paths[i]);
            double half = number(study, "points/0/ci95/%s", paths[i]);
            covered += fabs(mean - theory[i]) <= half;
            covered_if_wrong += fabs(mean - 1.3 * theory[i]) <= half;
        }
    }
    ck_assert_msg(covered >= 364 && covered <= 394 && covered_if_wrong < 300, "%d, %d", covered,
                  covered_if_wrong);
}
END_TEST

/* With 2 cases from each case, the share z that falls ill solves z = 1 - exp(-2z): 0.797. */
START_TEST(the_epidemic_stops_by_itself_at_its_final_size)
{
    extract("studies.md", "c", "flu.c");
    extract("studies.md", "cfg", "flu.cfg");
    assert_contains(follow("studies.md").out, "because the model stopped it");
    const weft_value *whole = run("flu.cfg");
    ck_assert_double_eq_tol(real_at(whole, "model.cases") / 20000, 0.797, 0.02);
    ck_assert_double_eq(real_at(whole, "model.ill.last"), 0);
    assert_same_statistics(whole, run("flu.cfg sync=timewarp workers=3"));
    assert_contains(read_file("flu.html"), "susceptible");
    json_t *eased =
        expect(0, shell("weft resume alarm.ckpt --branch --json --set flu.contacts=0.25 "
                        "--set flu.alarm=never"))
            .json;
    ck_assert(number(eased, "model/cases") > 5000 && number(eased, "model/cases") < 12000);
}
END_TEST

void add_manual_tests(TCase *tests)
{
    tcase_add_test(tests, the_tutorials_model_passes_its_check_and_agrees_with_erlangs_formula);
    tcase_add_test(tests, the_embedding_pages_program_runs);
    tcase_add_test(tests, the_clinics_intervals_cover_the_product_form_95_times_in_100);
    tcase_add_test(tests, the_epidemic_stops_by_itself_at_its_final_size);
}
