/* Finding, loading and refusing plugins. */
#include "tests/host/config/suite.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const struct refusal faults[] = {
    {"newer", "faulty.so was built for a newer ABI"},
    {"size", "has a bad descriptor"},
    {"kind", "unknown kind (99)"},
    {"name", "calls itself \"other\""},
    {"needs", "needs a feature that this Weft lacks"},
    {"table", "has no `setup` callback"},
    {"callback", "has no `event` callback"},
    {"ticks", "ticks_per_unit"},
    {"options", "bad option table"},
    {"twice", "option 2 (\"first\") is declared twice"},
    {"unnamed", "option 2 (\"\") needs a name"},
    {"type", "has an unknown type"},
    {"choice", "a choice with no words"},
    {"default", "the default: faulty.second: expected an integer"},
};

START_TEST(a_faulty_descriptor_is_refused_in_its_own_words)
{
    setenv("FAULT", faults[_i].input, 1);
    assert_contains(run_error(WEFT_BAD_INPUT, "model=faulty"), faults[_i].message);
}
END_TEST

START_TEST(older_and_smaller_tables_load_by_their_stated_sizes)
{
    ck_assert_int_eq(integer_at(run("model=faulty sync=sequential"), "model.summarized"), 1);
    setenv("FAULT", "older", 1);
    const weft_value *result = run("model=faulty sync=sequential");
    ck_assert_int_eq(integer_at(result, "config.faulty.second"), 8);
    ck_assert_ptr_null(weft_value_find(result, "model.summarized"));
}
END_TEST

static const struct refusal bad_choices[] = {
    {"partition=unresolved", "undefined symbol: function_from_nowhere"},
    {"sync=probe", "wrong kind: it is a model plugin, not a sync plugin"},
    {"gvt=matern", "unknown gvt plugin \"matern\"; the nearest is \"mattern\""},
    {"model=./missing.so", "missing.so: No such file"},
    {"model=./", "it is not a file"},
    {"model=./text.so", "cannot load"},
    {"model=./short.so", "it is cut short"},
    {"model=./library.so", "is not a Weft plugin"},
};

START_TEST(a_bad_choice_of_plugin_is_refused_in_its_own_words)
{
    write_file("text.so", "not a library\n");
    ck_assert(symlink(text("%s/.libs/libweft.so", build_dir), "library.so") == 0);
    ck_assert_int_eq(shell("head -c 5000 '%s/probe.so' >short.so", plugin_folder()).status, 0);
    assert_contains(run_error(WEFT_BAD_INPUT, PROBE "%s", bad_choices[_i].input),
                    bad_choices[_i].message);
}
END_TEST

START_TEST(an_unknown_plugin_shows_what_was_found_and_where)
{
    const char *error = run_error(WEFT_BAD_INPUT, "model=nothing plugin_path=/no/such/folder");
    assert_contains(error, "phold, probe");
    assert_contains(error, text("looked in: /no/such/folder:%s:", plugin_folder()));
    assert_contains(error, "/plugins/.libs");
    ck_assert_ptr_null(strstr(error, "timewarp"));
}
END_TEST

START_TEST(plugin_names_ignore_letter_case)
{
    const weft_value *result = run("model=Probe sync=TIMEWARP gvt=Mattern workers=1");
    ck_assert_str_eq(text_at(result, "config.sync"), "timewarp");
    ck_assert_str_eq(text_at(result, "config.gvt"), "mattern");
}
END_TEST

static const char *path_of_probe(const char *settings)
{
    const weft_value *found = weft_plugins(configure("%s", settings), "probe");
    return found ? text_at(weft_value_at(found, 0), "path") : "none";
}

START_TEST(plugin_path_comes_first_and_the_current_folder_never)
{
    const char *probe = text("%s/probe.so", plugin_folder());
    ck_assert(mkdir("etc", 0700) == 0 && mkdir("etc/mine", 0700) == 0);
    ck_assert(symlink(probe, "etc/mine/probe.so") == 0 && symlink(probe, "probe.so") == 0);
    write_file("etc/a.cfg", "plugin_path = [\"missing\", \"mine\"];");
    assert_contains(path_of_probe("etc/a.cfg"), "/etc/mine/probe.so");
    assert_contains(path_of_probe("plugin_path=missing:etc/mine"), "/etc/mine/probe.so");
    assert_contains(path_of_probe(""), "/tests/support/config/.libs/probe.so");
    setenv("WEFT_PLUGIN_PATH", "::", 1);
    ck_assert_str_eq(path_of_probe("plugin_path=:"), "none");
}
END_TEST

START_TEST(a_launcher_changes_the_default_transport)
{
    /* A stand-in, so that the test is the same with and without MPI. */
    write_file("mpi.so", "");
    setenv("PMI_SIZE", "2", 1);
    assert_contains(run_error(WEFT_BAD_INPUT, PROBE "plugin_path=."), "mpi.so");
    run(PROBE "transport=threads");
}
END_TEST

void add_plugin_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_faulty_descriptor_is_refused_in_its_own_words, 0, COUNT(faults));
    tcase_add_test(tests, older_and_smaller_tables_load_by_their_stated_sizes);
    tcase_add_loop_test(tests, a_bad_choice_of_plugin_is_refused_in_its_own_words, 0,
                        COUNT(bad_choices));
    tcase_add_test(tests, an_unknown_plugin_shows_what_was_found_and_where);
    tcase_add_test(tests, plugin_names_ignore_letter_case);
    tcase_add_test(tests, plugin_path_comes_first_and_the_current_folder_never);
    tcase_add_test(tests, a_launcher_changes_the_default_transport);
}
