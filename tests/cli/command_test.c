/* The weft command as a user meets it: arguments, output, exit statuses and signals. */
#include "tests/cli/suite.h"

#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

static void write_config(void)
{
    setenv("WEFT_PLUGIN_PATH", text("%s/tests/support/config/.libs", build_dir), 1);
    write_file("a.cfg", "model = \"probe\"; workers = 2;\n");
}

static const char *member(const json_t *object, const char *name)
{
    const char *value = json_string_value(json_object_get(object, name));
    ck_assert_msg(value, "the document has no text at \"%s\"", name);
    return value;
}

static const json_t *named(const json_t *array, const char *name)
{
    for (size_t i = 0; i < json_array_size(array); i++)
        if (strcmp(member(json_array_get(array, i), "name"), name) == 0)
            return json_array_get(array, i);
    return NULL;
}

START_TEST(the_summary_says_why_the_run_ended)
{
    struct outcome drained = shell("weft run a.cfg --set probe.count=1234567");
    ck_assert_int_eq(drained.status, 0);
    ck_assert_str_eq(drained.err, "");
    assert_contains(drained.out, "at 1 ms, because no event was left");
    assert_contains(drained.out, "1,234,567");
    struct outcome ended =
        shell("weft run --set=probe.ticking=true --set 'end_time = 10' -- a.cfg");
    assert_contains(ended.out, "at 10 ms, because it reached end_time");
    assert_contains(ended.out, "9 committed");
}
END_TEST

START_TEST(json_is_one_document_with_exact_and_short_numbers)
{
    struct outcome outcome =
        shell("weft run a.cfg --json --set probe.share=0.1 --set probe.warn=careful"
              " --set probe.real=0.30000000000000004");
    ck_assert_int_eq(outcome.status, 0);
    ck_assert_str_eq(member(outcome.json, "status"), "drained");
    ck_assert_str_eq(member(outcome.json, "version"), weft_version());
    assert_contains(outcome.out, "\"share\": 0.1,");
    assert_contains(outcome.out, "\"real\": 0.30000000000000004,");
    assert_contains(outcome.err, "careful");
}
END_TEST

START_TEST(text_that_is_not_utf8_keeps_the_document)
{
    struct outcome outcome =
        shell("weft run a.cfg --json --set 'probe.label=\u00e9\xff\"\\\xe2\x80'");
    ck_assert_str_eq(member(json_object_get(outcome.json, "model"), "label"),
                     "\u00e9\ufffd\"\\\ufffd\ufffd");
}
END_TEST

START_TEST(quiet_prints_only_errors)
{
    struct outcome outcome = shell("weft run a.cfg --quiet --set probe.warn=careful");
    ck_assert_int_eq(outcome.status, 0);
    ck_assert_str_eq(text("%s%s", outcome.out, outcome.err), "");
    assert_contains(shell("weft run a.cfg --quiet --set seed=x").err, "seed");
}
END_TEST

static const struct {
    const char *arguments;
    int status;
    const char *message;
} errors[] = {
    {"run a.cfg --set probe.fail=true", 1, "failing as asked"},
    {"run a.cfg --set wrokers=2", 2, "nearest known key is \"workers\""},
    {"run a.cfg --set workers", 2, "--set needs KEY=VALUE"},
    {"run a.cfg --sets", 2, "unknown option --sets"},
    {"run a.cfg --quiet=no", 2, "--quiet takes no value"},
    {"run a.cfg b.cfg", 2, "unexpected argument \"b.cfg\""},
    {"run 'missing\xff.cfg'", 2, "No such file"},
    {"run", 2, "FILE is missing"},
    {"walk", 2, "unknown command \"walk\""},
    {"plugins nothing", 2, "unknown plugin \"nothing\""},
    {"plugins unresolved", 2, "undefined symbol"},
};

START_TEST(an_error_has_its_status_its_message_and_a_document)
{
    struct outcome outcome = shell("weft %s --json", errors[_i].arguments);
    ck_assert_int_eq(outcome.status, errors[_i].status);
    assert_contains(outcome.err, errors[_i].message);
    ck_assert_str_eq(member(outcome.json, "status"), "error");
    ck_assert_str_eq(member(outcome.json, "version"), weft_version());
    assert_contains("run error", member(outcome.json, "kind"));
    assert_contains(member(outcome.json, "error"), errors[_i].message);
}
END_TEST

/* As a launcher does, this ends the other processes once the first has exited. */
START_TEST(of_several_processes_only_the_first_reports_bad_usage)
{
    struct outcome outcome =
        shell("export OMPI_COMM_WORLD_SIZE=2\n"
              "OMPI_COMM_WORLD_RANK=1 weft run a.cfg --sets --json &\n"
              "sleep 0.3; OMPI_COMM_WORLD_RANK=0 weft run a.cfg --sets --json\n"
              "status=$?; kill $!; exit $status");
    ck_assert_int_eq(outcome.status, 2);
    ck_assert_str_eq(outcome.err, "weft: unknown option --sets; see `weft run --help`\n");
    ck_assert_ptr_nonnull(outcome.json);
}
END_TEST

START_TEST(help_and_version_go_to_stdout)
{
    assert_contains(shell("weft --help").out, "plugins");
    ck_assert_str_eq(shell("weft help run").out, shell("weft run --help").out);
    assert_contains(shell("weft run --help").out, "--set KEY=VALUE");
    ck_assert_str_eq(shell("weft --version").out, text("weft %s\n", weft_version()));
    ck_assert_int_eq(shell("weft").status, 2);
    assert_contains(shell("weft run a.cfg --set").err, "--set needs KEY=VALUE");
}
END_TEST

START_TEST(a_config_may_come_through_a_pipe)
{
    write_file("b.cfg", "@include \"a.cfg\"\n");
    ck_assert_int_eq(shell("cat b.cfg | weft run -").status, 0);
}
END_TEST

START_TEST(a_failed_write_to_stdout_is_an_error)
{
    struct outcome outcome = shell("weft run a.cfg --json >/dev/full");
    ck_assert_int_eq(outcome.status, 1);
    assert_contains(outcome.err, "cannot write to standard output: No space left");
}
END_TEST

START_TEST(plugins_lists_the_usable_and_the_unusable)
{
    struct outcome list = shell("weft plugins");
    ck_assert_int_eq(list.status, 0);
    assert_contains(list.out, "shows its options");
    assert_contains(list.out, "undefined symbol");
    assert_contains(shell("weft plugins PROBE").out,
                    "integer from 1 to 10; default 5\n      an integer with a range");

    const json_t *plugins = shell("weft plugins --json").json;
    const json_t *timewarp = named(plugins, "timewarp");
    ck_assert_str_eq(member(timewarp, "kind"), "sync");
    assert_contains(member(timewarp, "path"), "/timewarp.so");
    ck_assert_str_eq(json_string_value(json_array_get(json_object_get(timewarp, "needs"), 0)),
                     "gvt");
    assert_contains(member(named(plugins, "unresolved"), "error"), "undefined symbol");
}
END_TEST

/* Starts `weft run a.cfg --json` with one more setting. Its stdout is the file "out". */
static pid_t start(const char *setting, const char *terminal)
{
    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, "out", O_WRONLY | O_CREAT, 0600);
    if (terminal)
        posix_spawn_file_actions_addopen(&files, STDERR_FILENO, terminal, O_WRONLY | O_NOCTTY, 0);
    char *const words[] = {"weft", "run", "a.cfg", "--json", "--set", text("%s", setting), NULL};
    pid_t child = 0;
    ck_assert(posix_spawnp(&child, "weft", &files, NULL, words, environ) == 0);
    posix_spawn_file_actions_destroy(&files);
    return child;
}

static void read_until(int file, const char *wanted)
{
    char seen[16384] = "";
    for (size_t used = 0; !strstr(seen, wanted);) {
        ssize_t got = read(file, seen + used, sizeof seen - 1 - used);
        ck_assert_msg(got > 0, "no \"%s\" in: %.1000s", wanted, seen);
        used += (size_t)got;
    }
}

static const int stop_signals[] = {SIGINT, SIGTERM};

START_TEST(a_terminal_shows_progress_until_a_signal_gives_the_result_so_far)
{
    write_file("a.cfg", "model = \"probe\"; workers = 2; end_time = 1e12;\n");
    int terminal = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC);
    ck_assert(terminal >= 0 && grantpt(terminal) == 0 && unlockpt(terminal) == 0);
    pid_t child = start("probe.ticking=true", ptsname(terminal));
    read_until(terminal, "% efficiency, ");
    int status = 0;
    ck_assert(kill(child, stop_signals[_i]) == 0 && waitpid(child, &status, 0) == child);
    close(terminal);
    ck_assert(WIFEXITED(status));
    ck_assert_int_eq(WEXITSTATUS(status), 128 + stop_signals[_i]);
    ck_assert_str_eq(member(shell("cat out").json, "status"), "interrupted");
}
END_TEST

START_TEST(a_second_signal_ends_a_run_that_cannot_come_to_rest)
{
    /* The pipe only shows that set-up has begun. Hanging in a read would not do: ThreadSanitizer
     * holds signals back until fread returns. */
    ck_assert(mkfifo("pipe", 0600) == 0);
    pid_t child = start("probe.hang=pipe", NULL);
    close(open("pipe", O_WRONLY));
    int status = 0;
    do {
        ck_assert(kill(child, SIGTERM) == 0);
        usleep(50000);
    } while (waitpid(child, &status, WNOHANG) == 0);
    ck_assert(WIFEXITED(status));
    ck_assert_int_eq(WEXITSTATUS(status), 128 + SIGTERM);
    ck_assert_str_eq(read_file("out"), "");
}
END_TEST

void add_command_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, write_config, NULL);
    tcase_add_test(tests, the_summary_says_why_the_run_ended);
    tcase_add_test(tests, json_is_one_document_with_exact_and_short_numbers);
    tcase_add_test(tests, text_that_is_not_utf8_keeps_the_document);
    tcase_add_test(tests, quiet_prints_only_errors);
    tcase_add_loop_test(tests, an_error_has_its_status_its_message_and_a_document, 0,
                        COUNT(errors));
    tcase_add_test(tests, of_several_processes_only_the_first_reports_bad_usage);
    tcase_add_test(tests, help_and_version_go_to_stdout);
    tcase_add_test(tests, a_config_may_come_through_a_pipe);
    tcase_add_test(tests, a_failed_write_to_stdout_is_an_error);
    tcase_add_test(tests, plugins_lists_the_usable_and_the_unusable);
    tcase_add_loop_test(tests, a_terminal_shows_progress_until_a_signal_gives_the_result_so_far, 0,
                        COUNT(stop_signals));
    tcase_add_test(tests, a_second_signal_ends_a_run_that_cannot_come_to_rest);
}
