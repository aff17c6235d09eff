/* When a run tunes itself, and what it leaves as the user set it. */
#include "tests/host/tuning/suite.h"

#define SMALL "model=phold phold.lps=40 phold.events_per_lp=4 end_time=20"
#define SHUFFLED SMALL " policy=shuffle shuffle.events=100 schedule.seed=1"

static const char *const defaults[][2] = {
    {"", "auto"},
    {"workers=2 partition=cyclic", "auto"},
    {"autotune.budget=0.1", "auto"},
    {"gvt=lbebt", "timewarp"},
    {"timewarp.window=off", "timewarp"},
    {"mattern.batch=64", "timewarp"},
    {"schedule.seed=1", "timewarp"},
    {"sync=auto gvt=lbebt", "auto"},
    {"sync=AUTO", "auto"},
};

START_TEST(auto_is_the_default_unless_a_key_needs_time_warp)
{
    const weft_value *result = run(SMALL " %s", defaults[_i][0]);
    ck_assert_str_eq(text_at(result, "config.sync"), defaults[_i][1]);
    ck_assert_int_eq(plan_count(result) > 0, defaults[_i][1][0] == 'a');
}
END_TEST

static void assert_has_fields_of(const weft_value *expected, const weft_value *actual)
{
    const weft_value *member = NULL;
    for (size_t i = 0; (member = weft_value_at(expected, i)) && weft_value_name(member) &&
                       *weft_value_name(member);
         i++) {
        const weft_value *same = weft_value_find(actual, weft_value_name(member));
        ck_assert_msg(same, "%s is missing", weft_value_name(member));
        assert_has_fields_of(member, same);
    }
}

START_TEST(a_run_that_never_used_time_warp_has_its_fields)
{
    const weft_value *result = run(SMALL " end_time=1");
    ck_assert_int_eq(plans_with(result, "sync", "timewarp"), 0);
    assert_has_fields_of(run(SMALL " end_time=1 sync=timewarp"), result);
}
END_TEST

START_TEST(what_the_user_sets_stays_set)
{
    const weft_value *workers = run(SHUFFLED " sync=auto workers=3");
    const weft_value *placed = run(SHUFFLED " sync=auto workers=3 partition=cyclic");
    const weft_value *named = run(SHUFFLED " sync=ctw workers=3 balance=true");
    const weft_value *gvt = run(SHUFFLED " sync=timewarp gvt=lbebt workers=3 balance=true");
    int64_t moved[3] = {0};
    const weft_value *const results[] = {workers, placed, named};
    for (int r = 0; r < COUNT(moved); r++)
        for (int i = 0; i < plan_count(results[r]); i++) {
            ck_assert_int_eq(integer_at(plan_at(results[r], i), "workers"), 3);
            moved[r] += integer_at(plan_at(results[r], i), "moved_lps");
        }
    ck_assert(moved[0] > 0 && moved[1] == 0 && moved[2] > 0);
    ck_assert_int_gt(plans_with(placed, "sync", "cmb"), 0);
    ck_assert_int_eq(plans_with(named, "sync", "ctw"), plan_count(named));
    ck_assert_int_eq(plans_with(gvt, "gvt", "lbebt"), plan_count(gvt));
    ck_assert_int_eq(plan_count(run(SHUFFLED " sync=ctw workers=3")), 0);
}
END_TEST

START_TEST(a_protocol_that_refuses_the_model_is_left_out)
{
    const weft_value *result = run(SHUFFLED " sync=auto phold.lookahead=0 workers=2");
    ck_assert_int_gt(plan_count(result), 3);
    ck_assert_int_eq(plans_with(result, "sync", "timewarp"), plan_count(result));
}
END_TEST

START_TEST(the_config_shows_the_options_of_protocols_that_were_set_and_no_others)
{
    const weft_value *result = run(SMALL " end_time=1 sync=auto lbebt.bulk_size=77");
    ck_assert_int_eq(integer_at(result, "config.lbebt.bulk_size"), 77);
    result = run(SHUFFLED " sync=auto workers=2");
    ck_assert(plans_with(result, "sync", "cmb") && !weft_value_find(result, "config.cmb"));
}
END_TEST

START_TEST(bad_tuning_settings_are_refused)
{
    assert_contains(run_error(WEFT_BAD_INPUT, SMALL " policy=nonesuch"), "nonesuch");
    assert_contains(run_error(WEFT_BAD_INPUT, SMALL " policy=cmb"), "policy");
    assert_contains(run_error(WEFT_BAD_INPUT, SMALL " balance=maybe"), "balance");
    assert_contains(shell("weft run --set model=phold --set end_time=1 --set workers=2 --set "
                          "autotune.protocols=ctw,nonesuch")
                        .err,
                    "warning: the policy autotune leaves out nonesuch");
}
END_TEST

void add_settings_tests(TCase *tests)
{
    tcase_add_loop_test(tests, auto_is_the_default_unless_a_key_needs_time_warp, 0,
                        COUNT(defaults));
    tcase_add_test(tests, a_run_that_never_used_time_warp_has_its_fields);
    tcase_add_test(tests, what_the_user_sets_stays_set);
    tcase_add_test(tests, a_protocol_that_refuses_the_model_is_left_out);
    tcase_add_test(tests, the_config_shows_the_options_of_protocols_that_were_set_and_no_others);
    tcase_add_test(tests, bad_tuning_settings_are_refused);
}
