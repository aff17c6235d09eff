/* Outputs that the run does not own: what the shell opened, pipes and FIFOs. */
#include "tests/host/results/suite.h"

#define HOSTILE "weft run --set model=hostile --set end_time=60 "

static const char *const redirections[] = {
    "hostile.output=/dev/stdout >>log",    "hostile.output=/dev/stderr >>log 2>&1",
    "hostile.output=/dev/fd/3 >>log 3>&1", "hostile.output=log >>log",
    "hostile.output=link >>log",           "hostile.output=/dev/stdout | cat >>log",
};

START_TEST(an_output_that_the_shell_opened_is_only_added_to)
{
    run("model=hostile end_time=60 hostile.output=expected");
    ck_assert_int_eq(
        shell("ln -s /dev/stdout link; echo before >log; " HOSTILE "--set %s", redirections[_i])
            .status,
        0);
    const char *start = text("before\n%shostile under ", read_file("expected"));
    ck_assert_int_gt((int)strlen(start), 100);
    ck_assert_int_eq(strncmp(read_file("log"), start, strlen(start)), 0);
}
END_TEST

START_TEST(the_summary_follows_the_output_and_a_resume_cuts_nothing)
{
    run("model=hostile end_time=60 hostile.output=expected");
    struct outcome outcome =
        shell(HOSTILE "--set hostile.output=/dev/stdout --set checkpoint.path=c; echo between; "
                      "weft resume c --set end_time=70");
    const char *start = text("%shostile under ", read_file("expected"));
    ck_assert_int_eq(strncmp(outcome.out, start, strlen(start)), 0);
    assert_contains(strstr(outcome.out, "\nbetween\n"), "hostile under ");
}
END_TEST

START_TEST(no_output_shares_a_file_with_the_json_or_with_another)
{
    struct outcome outcome = shell(HOSTILE "--set trace=/dev/stdout --json");
    ck_assert_int_eq(outcome.status, 2);
    assert_contains(json_string_value(json_object_get(outcome.json, "error")), "--json goes there");
    ck_assert_ptr_nonnull(shell(HOSTILE "--set trace=/dev/stderr --json").json);
    assert_contains(
        shell(HOSTILE "--set trace=/dev/stdout --set hostile.output=/dev/fd/1 | cat").err,
        "two outputs name that file");
    ck_assert_int_eq(shell(HOSTILE "--set trace=/dev/null --set hostile.output=/dev/null").status,
                     0);
}
END_TEST

START_TEST(two_runs_into_one_pipe_write_whole_lines)
{
    const char *dump = "weft run --quiet --set model=strain --set strain.kind=dump --set "
                       "strain.size=10000 --set end_time=2 --set strain.output=/dev/stdout";
    ck_assert_str_eq(
        shell("{ %s & %s; wait; } | awk 'length == 99 { whole++ } END { print NR, whole }'", dump,
              dump)
            .out,
        "60000 60000\n");
}
END_TEST

START_TEST(running_out_of_descriptors_names_that_limit)
{
    struct outcome outcome =
        shell("ulimit -n 16; weft run --set model=strain --set strain.kind=dump --set "
              "strain.lps=16 --set strain.size=20000 --set strain.output=out --set end_time=2 "
              "--set workers=16 --set sync=cmb --set memory_limit=24MiB");
    assert_contains(outcome.err, "Too many open files; raise `ulimit -n`");
}
END_TEST

/* What is done to the FIFO, the setting, and what must be said. */
static const char *const waits[][3] = {
    {":", "hostile.output=fifo", "interrupted while waiting for a reader of"},
    {":", "hostile.input=fifo", "interrupted while waiting to read"},
    {"exec 3<>fifo", "hostile.input=fifo", "interrupted while waiting to read"},
    {"exec 3<>fifo; timeout 0.2 cat /dev/zero >fifo", "hostile.output=fifo", "nothing was reading"},
};

/* The signal comes once the run has a handler for it. */
START_TEST(a_wait_for_a_fifo_ends_at_the_first_signal)
{
    struct outcome outcome =
        shell("mkfifo fifo; %s; weft run --json --set model=hostile --set hostile.hops=1000000000 "
              "--set %s & until grep -q hostile.so /proc/$!/maps; do sleep 0.01; done; "
              "sleep 0.5; kill -TERM $!; wait $!",
              waits[_i][0], waits[_i][1]);
    ck_assert_int_eq(outcome.status, 143);
    ck_assert_str_eq(json_string_value(json_object_get(outcome.json, "status")), "interrupted");
    assert_contains(outcome.err, waits[_i][2]);
}
END_TEST

void add_files_tests(TCase *tests)
{
    tcase_add_loop_test(tests, an_output_that_the_shell_opened_is_only_added_to, 0,
                        COUNT(redirections));
    tcase_add_test(tests, the_summary_follows_the_output_and_a_resume_cuts_nothing);
    tcase_add_test(tests, no_output_shares_a_file_with_the_json_or_with_another);
    tcase_add_test(tests, two_runs_into_one_pipe_write_whole_lines);
    tcase_add_test(tests, running_out_of_descriptors_names_that_limit);
    tcase_add_loop_test(tests, a_wait_for_a_fifo_ends_at_the_first_signal, 0, COUNT(waits));
}
