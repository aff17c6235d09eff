/* weft new and its templates, the man page and shell completion. */
#include "tests/cli/suite.h"

#include <unistd.h>

/* The make that runs the tests passes its own flags on. */
#define FRESH "unset MAKEFLAGS CC CFLAGS CPPFLAGS LDFLAGS PKG_CONFIG_PATH; "

static void succeeds(struct outcome outcome)
{
    ck_assert_msg(outcome.status == 0, "%d: %.1000s%.2000s", outcome.status, outcome.out,
                  outcome.err);
}

static const char *const kinds[] = {"model", "sync", "gvt", "policy"};

START_TEST(each_template_builds_without_warnings_and_passes_its_check)
{
    succeeds(shell("weft new %s my-own_1", kinds[_i]));
    struct outcome check = shell(FRESH "cd my-own_1 && make check CFLAGS='-Wall -Wextra -Werror' "
                                       "CHECKFLAGS='--schedules 4 --set end_time=4'");
    succeeds(check);
    assert_contains(check.out, "passed");
    assert_same_answer(run("my-own_1/my-own_1.cfg end_time=10 sync=sequential"),
                       run("my-own_1/my-own_1.cfg end_time=10 workers=3"));
}
END_TEST

/* The load is 1 / (4 * 0.4) = 0.625, and an M/M/1 queue then holds a customer 1 / 0.375 s. */
START_TEST(the_model_template_agrees_with_theory)
{
    succeeds(shell(FRESH "weft new model ring && make -C ring CFLAGS="));
    const weft_value *result = run("ring/ring.cfg sync=sequential ring.onward=0.6");
    ck_assert_double_eq_tol(real_at(result, "model.mean_sojourn_in_theory"), 1 / 0.375, 1e-9);
    ck_assert_double_eq_tol(real_at(result, "model.mean_sojourn"), 1 / 0.375, 0.08);
    assert_contains(run_error(WEFT_BAD_INPUT, "ring/ring.cfg ring.onward=0.8"), "faster");
}
END_TEST

START_TEST(new_overwrites_nothing_and_refuses_what_cannot_work)
{
    static const char *const refused[][2] = {
        {"model mine", "exists already"},
        {"model empty", "exists already"},
        {"model ../up", "lower-case"},
        {"model Ring", "lower-case"},
        {"model ''", "lower-case"},
        {"model seed", "has a meaning"},
        {"model phold", "lists one of that name"},
        {"clock ring", "model, sync, gvt or policy"},
        {"model", "NAME is missing"},
    };
    succeeds(shell("mkdir mine empty && echo kept >mine/mine.c"));
    for (int i = 0; i < COUNT(refused); i++) {
        struct outcome outcome = shell("weft new %s", refused[i][0]);
        ck_assert_int_eq(outcome.status, 2);
        assert_contains(outcome.err, refused[i][1]);
    }
    const weft_value *config =
        weft_value_find(run("model=phold end_time=0 schedule.seed=1 sync=sequential"), "config");
    for (size_t i = 0; i < weft_value_count(config); i++) {
        const char *key = weft_value_name(weft_value_at(config, i));
        assert_contains(shell("weft new gvt %s", key).err,
                        strcmp(key, "phold") == 0 ? "lists one of that name" : "has a meaning");
    }
    ck_assert_str_eq(shell("ls -d * */*; cat mine/*").out, "empty\nmine\nmine/mine.c\nkept\n");

    ck_assert_int_eq(shell("ulimit -f 1; weft new model full").status, 1);
    ck_assert_int_ne(access("full", F_OK), 0);
}
END_TEST

START_TEST(the_manual_and_the_completion_know_every_command)
{
    succeeds(shell("cd '%s/install'; for command in $(weft --help | awk '/^  [a-z]/ {print $1}'); "
                   "do grep -q \"^\\.B[IR]* $command\" weft.1 && "
                   "grep -q \"words='run.*\\b$command\\b\\|words='$command \" completion/weft "
                   "|| { echo $command; exit 1; }; done",
                   source_dir));
    static const char *const completions[][2] = {
        {"weft ch", "check"},
        {"weft check --sch", "--schedules"},
        {"weft run --set sync = timew", "timewarp"},
        {"weft run --set phold.lp", "phold.lps="},
        {"weft new g", "gvt"},
    };
    for (int i = 0; i < COUNT(completions); i++)
        ck_assert_str_eq(shell("bash -c '. \"$0\"; COMP_WORDS=(\"$@\"); COMP_CWORD=$(($# - 1)); "
                               "_weft; printf %%s \"${COMPREPLY[*]}\"' "
                               "'%s/install/completion/weft' %s",
                               source_dir, completions[i][0])
                             .out,
                         completions[i][1]);
}
END_TEST

void add_new_tests(TCase *tests)
{
    tcase_add_loop_test(tests, each_template_builds_without_warnings_and_passes_its_check, 0,
                        COUNT(kinds));
    tcase_add_test(tests, the_model_template_agrees_with_theory);
    tcase_add_test(tests, new_overwrites_nothing_and_refuses_what_cannot_work);
    tcase_add_test(tests, the_manual_and_the_completion_know_every_command);
}
