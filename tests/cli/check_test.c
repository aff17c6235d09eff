#include "tests/cli/suite.h"

#include <signal.h>
#include <string.h>
#include <unistd.h>

#define CARELESS "--set model=careless --set end_time=60 "
#define SMALL_PHOLD "--set model=phold --set phold.lps=16 --set phold.events_per_lp=2 "
/* A sanitizer would take over after the report, and exit. */
#define DYING "ulimit -c 0; ASAN_OPTIONS=handle_segv=0 TSAN_OPTIONS=handle_segv=0 "

static json_t *member(const json_t *json, const char *group, const char *name)
{
    json_t *value = json_object_get(group ? json_object_get(json, group) : json, name);
    ck_assert_msg(value, "there is no %s", name);
    return value;
}

static const char *words(const json_t *json, const char *group, const char *name)
{
    return json_string_value(member(json, group, name));
}

static int64_t number(const json_t *json, const char *group, const char *name)
{
    return json_integer_value(member(json, group, name));
}

static const json_t *passes(const char *arguments)
{
    struct outcome check = shell("weft check --json %s", arguments);
    ck_assert_msg(check.status == 0 && !*check.err, "%d: %s", check.status, check.err);
    ck_assert_str_eq(words(check.json, NULL, "status"), "passed");
    return check.json;
}

static const json_t *fails(const char *arguments, const char *cause, const char *message)
{
    struct outcome check = shell("weft check --json %s", arguments);
    ck_assert_msg(check.status == 1, "%s: %d: %s", arguments, check.status, check.err);
    ck_assert_str_eq(words(check.json, NULL, "status"), "failed");
    assert_contains(check.err, text("check failed (%s)", cause));
    ck_assert_str_eq(words(check.json, "failure", "cause"), cause);
    assert_contains(words(check.json, "failure", "message"), message);
    assert_contains(check.err, words(check.json, "failure", "command"));
    return check.json;
}

START_TEST(schedules_vary_seed_and_workers_and_give_the_sequential_digest)
{
    const json_t *check = passes(SMALL_PHOLD "--set end_time=3");
    const char *digest = text_at(
        run("model=phold phold.lps=16 phold.events_per_lp=2 end_time=3 sync=sequential"), "digest");
    const json_t *runs = member(check, NULL, "runs");
    ck_assert_uint_eq(json_array_size(runs), 20);
    uint32_t counts = 0;
    for (size_t i = 0; i < 20; i++) {
        const json_t *one = json_array_get(runs, i);
        ck_assert_str_eq(words(one, NULL, "digest"), digest);
        ck_assert_int_eq(number(member(one, NULL, "config"), "schedule", "seed"), (int64_t)i + 1);
        /* Every third draws its protocols at random. */
        ck_assert(i % 3 == 2 || number(one, "gvt", "rounds") > 0);
        counts |= 1u << (number(one, "config", "workers") - 1);
    }
    ck_assert_uint_eq(counts, (1u << 20) - 1);
    ck_assert(json_is_true(member(check, NULL, "whole")));
}
END_TEST

START_TEST(every_third_schedule_changes_its_plan_at_random)
{
    const char *sync = _i ? "--set sync=cmb" : "";
    json_t *check =
        shell("weft check --json --set model=phold --set phold.lps=32 --set end_time=10 "
              "--schedules 6 %s",
              sync)
            .json;
    ck_assert_str_eq(words(check, NULL, "status"), "passed");
    for (size_t i = 0; i < 6; i++) {
        json_t *plans =
            json_object_get(json_array_get(json_object_get(check, "runs"), i), "tuning");
        ck_assert_int_eq(json_array_size(plans) > 1, i % 3 == 2);
    }
}
END_TEST

START_TEST(the_users_workers_and_first_seed_are_kept)
{
    write_file("a.cfg", "workers = 5; schedule = { seed = 70; };");
    const json_t *check = passes("a.cfg " SMALL_PHOLD "--set end_time=3 --schedules 2");
    const json_t *second = member(json_array_get(member(check, NULL, "runs"), 1), NULL, "config");
    ck_assert_int_eq(number(second, NULL, "workers"), 5);
    ck_assert_int_eq(number(second, "schedule", "seed"), 71);
}
END_TEST

START_TEST(an_endless_run_is_cut_short_and_the_check_says_so)
{
    struct outcome check = shell("weft check " SMALL_PHOLD "--schedules 1 --events 100");
    ck_assert_int_eq(check.status, 0);
    assert_contains(check.out, "the first 128 events");
    assert_contains(check.out, "not checked");
}
END_TEST

/* The run has more events than a schedule covers by default. */
START_TEST(the_last_end_time_that_is_set_is_covered_whole)
{
    const json_t *check = passes(
        SMALL_PHOLD "--schedules 1 --set workers=1 --set end_time=never --set end_time=2100");
    ck_assert_int_gt(number(member(check, NULL, "sequential"), "events", "committed"), 65536);
    ck_assert(json_is_true(member(check, NULL, "whole")));
}
END_TEST

START_TEST(padding_a_harmless_clock_and_temporary_memory_pass_and_no_file_is_touched)
{
    write_file("a.cfg", "trace = \"trace\"; checkpoint = { path = \"saved\"; every = 1; };"
                        "careless = { log = \"log\"; };");
    write_file("log", "mine");
    const json_t *check = passes("a.cfg " CARELESS "--schedules 2");
    assert_contains(words(member(check, NULL, "replay"), "sync", "suspect"), "LP ");
    fails("a.cfg " CARELESS "--set sync=reckless --set reckless.fault=loss", "digest", "LP 3");
    ck_assert_str_eq(read_file("log"), "mine");
    ck_assert(access("trace", F_OK) != 0 && access("saved", F_OK) != 0);
    passes(SMALL_PHOLD "--set end_time=2 --set phold.work=1us --schedules 1");
}
END_TEST

#define CULPRIT "LP 3 at time 2"
static const char *const mistakes[][3] = {
    {"static", "static",
     CULPRIT " (2000 ticks), event kind 7: it acts differently when it is undone and run again, "
             "and changes the static variable `visits`"},
    {"scratch", "static", "static variable `scratch`"},
    {"malloc", "malloc", "LP 3 at"},
    {"list", "malloc", CULPRIT},
    {"table", "malloc", CULPRIT},
    {"tally", "malloc", "the result `total`"},
    {"rand", "rand", CULPRIT},
    {"clock", "clock", "clock_gettime()"},
    {"seconds", "clock", CULPRIT},
    {"stamp", "clock", "two sequential runs differ"},
    {"seed", "clock", "they part at LP 0"},
    {"short", "link", CULPRIT},
    {"unlinked", "link", CULPRIT},
    {"crash", "crash", "plugin careless, " CULPRIT},
    {"exit", "crash", "exited with status 0"},
    {"hang --timeout 2", "hang", "plugin careless, " CULPRIT},
};

START_TEST(each_mistake_of_a_model_fails_with_its_cause)
{
    fails(text(CARELESS "--set careless.mistake=%s", mistakes[_i][0]), mistakes[_i][1],
          mistakes[_i][2]);
}
END_TEST

static const char *const faults[][3] = {
    {"haste", "order", "LP 3"},
    {"boast", "gvt", "above the true one"},
    {"silence", "stall", "progress stopped"},
    {"loss", "digest", "LP 3 at 2000 ticks, event kind 7 from LP 3, which this run lacks"},
};

START_TEST(each_fault_of_a_protocol_fails_and_the_printed_command_repeats_it)
{
    write_file("it's $a b.cfg", "sync = \"reckless\";");
    const json_t *check =
        fails(text("\"it's \\$a b.cfg\" " CARELESS "--set reckless.fault=%s", faults[_i][0]),
              faults[_i][1], faults[_i][2]);
    ck_assert_int_eq(number(check, "failure", "seed"), 1);
    const json_t *failed = json_array_get(member(check, NULL, "runs"), 0);
    const json_t *again = shell("%s --json", words(check, "failure", "command")).json;
    const char *field = json_object_get(failed, "error") ? "error" : "digest";
    ck_assert_str_eq(words(again, NULL, field), words(failed, NULL, field));
}
END_TEST

START_TEST(bad_input_is_no_verdict)
{
    static const char *const bad[][2] = {{"missing.cfg", "missing.cfg"},
                                         {SMALL_PHOLD "--schedules 0", "--schedules"},
                                         {SMALL_PHOLD "--set sync=nope --set end_time=1", "nope"}};
    for (int i = 0; i < COUNT(bad); i++) {
        struct outcome check = shell("weft check --json %s", bad[i][0]);
        ck_assert_int_eq(check.status, 2);
        assert_contains(words(check.json, NULL, "error"), bad[i][1]);
    }
}
END_TEST

static const struct {
    const char *settings;
    int signal;
    const char *kind;
} crashes[] = {
    {"crash --set sync=sequential", SIGABRT, ", not speculative"},
    {"overflow --set sync=sequential", SIGSEGV, ", not speculative"},
    /* LP 3 is on the second worker, which has a thread of its own. */
    {"overflow --set sync=timewarp --set workers=2 --set partition=cyclic", SIGSEGV,
     ", speculative"},
};

START_TEST(a_crash_names_plugin_lp_and_time_and_the_process_dies_by_its_signal)
{
#ifdef __SANITIZE_THREAD__
    /* Its own record of the calls overflows first. */
    if (crashes[_i].signal == SIGSEGV)
        return;
#endif
    struct outcome crash =
        shell(DYING "weft run " CARELESS "--set careless.mistake=%s", crashes[_i].settings);
    ck_assert_int_eq(crash.status, 128 + crashes[_i].signal);
    assert_contains(crash.err, "plugin careless, LP 3 at time");
    assert_contains(crash.err, crashes[_i].kind);
}
END_TEST

void add_check_tests(TCase *tests)
{
    tcase_add_test(tests, schedules_vary_seed_and_workers_and_give_the_sequential_digest);
    tcase_add_loop_test(tests, every_third_schedule_changes_its_plan_at_random, 0, 2);
    tcase_add_test(tests, the_users_workers_and_first_seed_are_kept);
    tcase_add_test(tests, an_endless_run_is_cut_short_and_the_check_says_so);
    tcase_add_test(tests, the_last_end_time_that_is_set_is_covered_whole);
    tcase_add_test(tests,
                   padding_a_harmless_clock_and_temporary_memory_pass_and_no_file_is_touched);
    tcase_add_loop_test(tests, each_mistake_of_a_model_fails_with_its_cause, 0, COUNT(mistakes));
    tcase_add_loop_test(tests, each_fault_of_a_protocol_fails_and_the_printed_command_repeats_it, 0,
                        COUNT(faults));
    tcase_add_test(tests, bad_input_is_no_verdict);
    tcase_add_loop_test(tests, a_crash_names_plugin_lp_and_time_and_the_process_dies_by_its_signal,
                        0, COUNT(crashes));
}
