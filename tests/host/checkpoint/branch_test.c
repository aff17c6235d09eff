/* weft resume --branch. */
#include "tests/host/checkpoint/suite.h"
#include "tests/support/document.h"

#include <string.h>

#define GAUGE "model=gauge gauge.last=100 gauge.log=log sample_every=10 series_csv=series"

static struct outcome branch(const char *settings)
{
    return shell("weft resume --branch c --json --set end_time=never %s", settings);
}

START_TEST(a_branch_without_changes_is_the_unbroken_run_and_touches_no_file)
{
    const char *digest = text_at(run(GAUGE " gauge.log=whole"), "digest");
    run(GAUGE " checkpoint.path=c checkpoint.every=20 end_time=50 trace=trace");
    const char *before = shell("sha256sum *").out;
    struct outcome outcome = expect(0, branch(""));
    ck_assert_str_eq(string(outcome.json, "digest"), digest);
    assert_contains(outcome.err, "the branch does not write gauge.log");
    ck_assert_str_eq(shell("sha256sum *").out, before);

    expect(0, branch("--set gauge.log=mine --set checkpoint.path=d --set end_time=70"));
    ck_assert_str_eq(text_at(resume("d", "end_time=never"), "digest"), digest);
    ck_assert_int_eq(shell("cmp mine whole && rm mine d").status, 0);
    ck_assert_str_eq(shell("sha256sum *").out, before);
}
END_TEST

START_TEST(seeds_give_different_futures_that_repeat_and_resume)
{
    run("model=phold phold.lps=16 end_time=5 checkpoint.path=c");
    const char *digests[3];
    for (int seed = 1; seed <= 3; seed++)
        digests[seed - 1] =
            string(expect(0, branch(text("--set end_time=10 --set seed=%d", seed))).json, "digest");
    ck_assert_str_eq(digests[0], text_at(run("model=phold phold.lps=16 end_time=10"), "digest"));
    ck_assert(strcmp(digests[0], digests[1]) != 0 && strcmp(digests[1], digests[2]) != 0);
    expect(0, branch("--set end_time=7 --set seed=2 --set checkpoint.path=d --set sync=cmb --set "
                     "workers=3"));
    ck_assert_str_eq(text_at(resume("d", "end_time=10"), "digest"), digests[1]);
}
END_TEST

/* The samples from 60 to 100 have a mean of 80. */
START_TEST(a_branch_takes_an_intervention_and_a_later_warmup)
{
    run(GAUGE " checkpoint.path=c gauge.period=10 gauge.stop_at=45");
    json_t *result = expect(0, branch("--set gauge.base=1000 --set warmup=60")).json;
    ck_assert_str_eq(string(result, "status"), "drained");
    ck_assert_double_eq(number(result, "model/values/mean"), 1080);
    ck_assert_double_eq(number(result, "model/work/done/mean"), 79.5);
    ck_assert_double_eq(number(result, "model/work/done/min"), 59);
    ck_assert_uint_eq(length(result, "model_series/time"), 12);
}
END_TEST

START_TEST(what_the_saved_state_cannot_take_is_refused_with_the_reason)
{
    static const char *const refused[][2] = {
        {"gauge.step=2", "A branch may change seed, gauge.base, gauge.enough"},
        {"warmup=49", "a new warmup cannot end before the checkpoint's time"},
        {"sample_every=5", "the saved series would not fit it"},
        {"gauge.log=log", "belongs to the original run"},
        {"series_csv=series", "belongs to the original run"},
        {"checkpoint.path=c", "belongs to the original run"},
    };
    run(GAUGE " checkpoint.path=c end_time=50");
    const char *before = shell("sha256sum *").out;
    for (int i = 0; i < COUNT(refused); i++)
        assert_contains(expect(2, branch(text("--set %s", refused[i][0]))).err, refused[i][1]);
    assert_contains(expect(2, shell("weft resume c --set seed=2")).err, "--branch");
    ck_assert_str_eq(shell("sha256sum *").out, before);
}
END_TEST

START_TEST(a_model_that_names_no_options_is_held_to_its_shape)
{
    run("model=shifting shifting.lps=16 shifting.work=0 end_time=3 checkpoint.path=c");
    const char *later = "--set end_time=5 --set shifting";
    assert_contains(expect(0, branch(text("%s.work=1", later))).err,
                    "does not say what a branch may change");
    assert_contains(expect(2, branch(text("%s.lps=25", later))).err, "it has 16 LPs");
    assert_contains(expect(2, branch(text("%s.shape=grid", later))).err, "links have changed");
}
END_TEST

void add_branch_tests(TCase *tests)
{
    tcase_add_test(tests, a_branch_without_changes_is_the_unbroken_run_and_touches_no_file);
    tcase_add_test(tests, seeds_give_different_futures_that_repeat_and_resume);
    tcase_add_test(tests, a_branch_takes_an_intervention_and_a_later_warmup);
    tcase_add_test(tests, what_the_saved_state_cannot_take_is_refused_with_the_reason);
    tcase_add_test(tests, a_model_that_names_no_options_is_held_to_its_shape);
}
