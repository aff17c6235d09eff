/* weft compare and weft sweep. */
#include "tests/cli/studies.h"

#include <math.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

static const json_t *point_with(const json_t *study, const char *key, const char *value)
{
    for (size_t i = 0; i < length(study, "points"); i++) {
        const char *own =
            json_string_value(json_object_get(at(study, "points/%zu/settings", i), key));
        if (own && strstr(own, value))
            return at(study, "points/%zu", i);
    }
    ck_abort_msg("no point has %s=%s", key, value);
    return NULL;
}

START_TEST(compare_ranks_every_pair_by_its_rate)
{
    json_t *study = expect(0, shell("weft compare a.cfg --timeout 100 --json")).json;
    const char *digest = text_at(run("a.cfg sync=sequential"), "digest");
    json_t *plugins = shell("weft plugins --json").json;
    for (size_t i = 0; i < json_array_size(plugins); i++) {
        const char *kind = string(plugins, "%zu/kind", i);
        if (strcmp(kind, "sync") == 0 || strcmp(kind, "gvt") == 0)
            ck_assert_str_eq(
                string(point_with(study, kind, string(plugins, "%zu/name", i)), "median/digest"),
                digest);
    }
    double sequential = number(point_with(study, "sync", "sequential"), "median/rate");
    double above = INFINITY;
    for (size_t i = 0; json_is_true(at(study, "points/%zu/ranked", i)); i++) {
        double rate = number(study, "runs/%.0f/rate", number(study, "points/%zu/runs/0", i));
        ck_assert_double_le(rate, above);
        ck_assert_double_eq_tol(number(study, "points/%zu/speedup", i), rate / sequential, 1e-9);
        above = rate;
    }
    ck_assert(!json_object_get(point_with(study, "sync", "replay"), "rank"));
    ck_assert_str_eq(string(study, "winner/sync"), string(study, "points/0/settings/sync"));
    ck_assert_str_eq(string(point_with(study, "sync", "auto"), "median/digest"), digest);
}
END_TEST

/* Whatever the rates were, a tie and a clear lead must agree with them. */
START_TEST(compare_calls_no_pair_the_fastest_if_noise_could_explain_its_lead)
{
    json_t *study = expect(0, shell("weft compare a.cfg --timeout 100 --json")).json;
    size_t tied = length(study, "tied");
    for (size_t i = 1; json_object_get(at(study, "points/%zu", i), "rank"); i++)
        if (number(study, "points/0/speedup") < 1.25 * number(study, "points/%zu/speedup", i))
            ck_assert(i <= tied && number(study, "tied/%zu", i - 1) == (double)i);
    for (int clear = 0; clear < 2; clear++) {
        json_object_set_new(study, "tied", clear ? json_array() : json_pack("[i, i]", 1, 2));
        ck_assert(json_dump_file(study, "study.json", 0) == 0);
        const char *page = expect(0, shell("weft report study.json -o -")).out;
        ck_assert_int_eq(strstr(page, "ranks 1, 2 and 3 cannot be told apart") == NULL, clear);
        ck_assert_int_eq(strstr(page, "The fastest fixed choice") != NULL, clear);
    }
}
END_TEST

START_TEST(compare_says_what_it_skipped_and_ends_with_a_config_that_runs)
{
    write_file("plugins/broken.so", "no plugin");
    char *out = expect(0, shell("weft compare a.cfg --set phold.lookahead=0")).out;
    assert_contains(out, "skipped sync=cmb: ");
    assert_contains(out, "skipped plugin=broken: ");
    assert_contains(out, "\nsync = \"");
    write_file("winner.cfg", strstr(out, "\nsync = \""));
    run("winner.cfg model=phold phold.lps=4 end_time=1");
}
END_TEST

static const struct {
    const char *fault;
    const char *reason;
} faults[] = {{"corruption", "the digest differs"}, {"crash", "crashed"}};

START_TEST(a_plugin_that_corrupts_an_event_or_crashes_makes_compare_fail)
{
    offer_plugin("reckless");
    struct outcome outcome =
        expect(1, shell("weft compare a.cfg --set reckless.fault=%s --timeout 100 --json",
                        faults[_i].fault));
    assert_contains(outcome.err, "sync=reckless failed: ");
    assert_contains(string(point_with(outcome.json, "sync", "reckless"), "reason"),
                    faults[_i].reason);
    ck_assert_str_eq(string(outcome.json, "status"), "error");
    ck_assert(!json_object_get(outcome.json, "winner"));
    ck_assert_str_eq(string(point_with(outcome.json, "sync", "timewarp"), "status"), "finished");
}
END_TEST

START_TEST(compare_includes_a_plugin_that_the_config_names_by_its_path)
{
    offer_plugin("reckless");
    ck_assert(rename("plugins", "mine") == 0);
    write_file("b.cfg", "model = \"phold\"; end_time = 2; workers = 2; phold = { lps = 8; };\n"
                        "sync = \"mine/reckless.so\"; reckless = { fault = \"loss\"; };\n");
    json_t *study =
        expect(0, shell("cd / && weft compare \"$OLDPWD/b.cfg\" --timeout 100 --json")).json;
    ck_assert_str_eq(string(point_with(study, "sync", "mine/reckless.so"), "status"), "finished");
}
END_TEST

START_TEST(a_study_leaves_output_files_and_checkpoints_alone)
{
    offer_plugin("hostile");
    write_file("b.cfg",
               "model = \"hostile\"; plugin_path = \"plugins\"; workers = 2;\n"
               "end_time = \"50ticks\"; hostile = { lps = 4; output = \"kept\"; };\n"
               "trace = \"trace\"; checkpoint = { path = \"saved\"; every = \"9ticks\"; };\n");
    write_file("kept", "old");
    expect(0, shell("weft %s b.cfg", _i ? "compare" : "sweep --vary seed=1,2"));
    ck_assert_str_eq(read_file("kept"), "old");
    ck_assert(access("trace", F_OK) != 0 && access("saved", F_OK) != 0);
    expect(0, shell("weft run b.cfg && ls trace saved && ! grep -qx old kept"));
}
END_TEST

START_TEST(sweep_runs_the_whole_grid_and_gives_medians)
{
    struct outcome outcome = expect(
        0,
        shell("weft sweep a.cfg --vary phold.lps=4,8 --vary 'seed = 1, 2, 3' --repeat 3 --json"));
    assert_contains(outcome.err, "[18/18] phold.lps=8 seed=3");
    ck_assert_uint_eq(length(outcome.json, "runs"), 18);
    for (int i = 0; i < 6; i++) {
        const json_t *point = at(outcome.json, "points/%d", i);
        const weft_value *alone = run("a.cfg phold.lps=%d seed=%d", i < 3 ? 4 : 8, i % 3 + 1);
        ck_assert_str_eq(string(point, "median/digest"), text_at(alone, "digest"));
        double rates[3];
        for (int j = 0; j < 3; j++)
            rates[j] = number(outcome.json, "runs/%.0f/rate", number(point, "runs/%d", j));
        double low = fmin(rates[0], fmin(rates[1], rates[2]));
        double high = fmax(rates[0], fmax(rates[1], rates[2]));
        double median = rates[0] + rates[1] + rates[2] - low - high;
        ck_assert_double_eq_tol(number(point, "median/rate") / median, 1, 1e-9);
        ck_assert_double_eq_tol(number(point, "spread"), (high - low) / median, 1e-6);
    }
}
END_TEST

START_TEST(a_failed_or_refused_point_loses_no_other)
{
    offer_plugin("reckless");
    json_t *study = expect(1, shell("weft sweep a.cfg --set reckless.fault=crash --json "
                                    "--vary sync=reckless,nonesuch,cmb"))
                        .json;
    assert_contains(string(study, "runs/0/error"), "crashed");
    ck_assert_str_eq(string(study, "skipped/0/config/sync"), "nonesuch");
    assert_contains(string(study, "skipped/0/reason"), "nonesuch");
    ck_assert_str_eq(string(study, "runs/1/status"), "end_time");
}
END_TEST

START_TEST(each_run_has_its_own_peak_memory)
{
    json_t *study = shell("weft sweep a.cfg --set end_time=0 --set sync=sequential --json "
                          "--vary phold.lps=300000,4")
                        .json;
    ck_assert_double_lt(number(study, "runs/1/peak_memory"),
                        number(study, "runs/0/peak_memory") - 10e6);
}
END_TEST

START_TEST(a_signal_gives_the_runs_that_have_ended)
{
    struct outcome outcome =
        shell(": >err; weft sweep a.cfg --vary end_time=1ticks,never,2ticks --json 2>err &\n"
              "until grep -q 1/3 err; do sleep 0.02; done; kill $!; wait $!");
    expect(128 + SIGTERM, outcome);
    ck_assert_str_eq(string(outcome.json, "status"), "interrupted");
    ck_assert_uint_eq(length(outcome.json, "runs"), 1);
    ck_assert_str_eq(string(outcome.json, "points/2/status"), "not_run");
}
END_TEST

START_TEST(compare_refuses_a_model_that_does_not_end_in_time)
{
    struct outcome outcome =
        expect(2, shell("weft compare a.cfg --set end_time=never --timeout 1"));
    assert_contains(outcome.err, "there is no end_time");
}
END_TEST

START_TEST(text_stays_text_in_csv)
{
    offer_plugin("support/config/probe");
    write_file("values", "probe.label==1+2,\"a,b\",say \"hi\",`id`,<script>,@x,-1,-1+2");
    char *csv =
        expect(0, shell("weft sweep a.cfg --set model=probe --csv --vary \"$(cat values)\"")).out;
    static const char *const cells[] = {
        "'=1+2", "\"a,b\"", "\"say \"\"hi\"\"\"", "`id`", "<script>", "'@x", "-1", "'-1+2"};
    ck_assert_str_eq(strsep(&csv, ","), "probe.label");
    assert_contains(strsep(&csv, "\n"), ",model.count,");
    for (int i = 0; i < COUNT(cells); i++) {
        const char *row = strsep(&csv, "\n");
        const char *start = text("%s,finished,1,", cells[i]);
        ck_assert_msg(strncmp(row, start, strlen(start)) == 0, "%s", row);
    }
    ck_assert_str_eq(csv, "");
}
END_TEST

static const struct {
    const char *arguments;
    const char *message;
} refusals[] = {
    {"sweep a.cfg", "--vary is missing"},
    {"sweep a.cfg --vary seed", "--vary needs KEY=A,B,C"},
    {"sweep a.cfg --vary seed=1,,2", "a value is empty"},
    {"sweep a.cfg --vary seed=1 --vary seed=2", "names seed twice"},
    {"sweep a.cfg --vary sede=1,2", "nearest known key is \"seed\""},
    {"sweep a.cfg --vary seed=1 --csv", "one of --json and --csv"},
    {"sweep a.cfg --vary checkpoint.every=1,2", "checkpoint.path"},
    {"compare missing.cfg", "missing.cfg"},
    {"compare a.cfg --set phold.lsp=1", "phold.lps"},
    {"compare a.cfg --repeat 0", "--repeat needs an integer"},
    {"horizon --q 0.5,nan", "--q needs"},
    {"horizon --model optimistic", "--model needs"},
};

START_TEST(bad_usage_is_refused_with_its_cause)
{
    struct outcome outcome = expect(2, shell("weft %s --json", refusals[_i].arguments));
    assert_contains(outcome.err, refusals[_i].message);
    assert_contains(string(outcome.json, "error"), refusals[_i].message);
}
END_TEST

void add_study_tests(TCase *tests)
{
    tcase_add_test(tests, compare_ranks_every_pair_by_its_rate);
    tcase_add_test(tests, compare_calls_no_pair_the_fastest_if_noise_could_explain_its_lead);
    tcase_add_test(tests, compare_says_what_it_skipped_and_ends_with_a_config_that_runs);
    tcase_add_loop_test(tests, a_plugin_that_corrupts_an_event_or_crashes_makes_compare_fail, 0,
                        COUNT(faults));
    tcase_add_test(tests, compare_includes_a_plugin_that_the_config_names_by_its_path);
    tcase_add_loop_test(tests, a_study_leaves_output_files_and_checkpoints_alone, 0, 2);
    tcase_add_test(tests, sweep_runs_the_whole_grid_and_gives_medians);
    tcase_add_test(tests, a_failed_or_refused_point_loses_no_other);
    tcase_add_test(tests, each_run_has_its_own_peak_memory);
    tcase_add_test(tests, a_signal_gives_the_runs_that_have_ended);
    tcase_add_test(tests, compare_refuses_a_model_that_does_not_end_in_time);
    tcase_add_test(tests, text_stays_text_in_csv);
    tcase_add_loop_test(tests, bad_usage_is_refused_with_its_cause, 0, COUNT(refusals));
}
