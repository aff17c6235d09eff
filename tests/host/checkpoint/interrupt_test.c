/* Runs that are stopped from outside. */
#include "tests/host/checkpoint/suite.h"

#include <signal.h>

static const char *const protocols[] = {
    "sync=sequential",    "sync=timewarp workers=3", "sync=timewarp workers=2 timewarp.window=off",
    "sync=cmb workers=3", "sync=ctw workers=2",      "sync=accumulation workers=3",
};
static const char endless[] = "model=hostile hostile.hops=1000000000 hostile.lookahead=10";

static void interrupt_once_under_way(void *sim, const weft_progress *progress)
{
    if (progress->time > 0)
        weft_interrupt(sim);
}

START_TEST(an_interrupted_run_equals_one_that_ends_there)
{
    weft_sim *sim =
        configure("%s hostile.output=out checkpoint.path=saved %s", endless, protocols[_i]);
    weft_on_progress(sim, interrupt_once_under_way, sim);
    ck_assert_int_eq(weft_run(sim), WEFT_INTERRUPTED);
    const weft_value *result = weft_result(sim);
    ck_assert_str_eq(text_at(result, "status"), "interrupted");
    long long ticks = integer_at(result, "ticks");
    ck_assert_int_gt(ticks, 0);
    const char *sequential = text("%s hostile.output=expected sync=sequential", endless);
    const weft_value *expected = run("%s end_time=%lld", sequential, ticks);
    ck_assert_str_eq(text_at(result, "digest"), text_at(expected, "digest"));
    ck_assert_int_eq(integer_at(result, "events.committed"),
                     integer_at(expected, "events.committed"));
    ck_assert_int_eq(shell("cmp out expected").status, 0);

    assert_same_answer(run("%s end_time=%lld", sequential, ticks + 100),
                       resume("saved", "end_time=%lld", ticks + 100));
    ck_assert_int_eq(shell("cmp out expected").status, 0);
}
END_TEST

/* Had the free worker run its far event, the other would need hours to catch up. */
START_TEST(an_idle_gap_gives_no_worker_a_lead_that_an_interrupt_must_wait_for)
{
    weft_sim *sim = configure("model=burden burden.kind=gap %s", protocols[_i]);
    weft_on_progress(sim, interrupt_once_under_way, sim);
    ck_assert_int_eq(weft_run(sim), WEFT_INTERRUPTED);
    ck_assert_int_lt(integer_at(weft_result(sim), "ticks"), 2000000000000);
}
END_TEST

START_TEST(an_interrupt_before_the_start_is_kept)
{
    weft_sim *sim = configure("%s %s", endless, protocols[_i]);
    weft_interrupt(sim);
    ck_assert_int_eq(weft_run(sim), WEFT_INTERRUPTED);
    const weft_value *result = weft_result(sim);
    const weft_value *expected =
        run("%s end_time=%lld", endless, (long long)integer_at(result, "ticks"));
    ck_assert_str_eq(text_at(result, "digest"), text_at(expected, "digest"));
}
END_TEST

/* Sends the signal once the file exists and `pause` seconds more have passed. */
static struct outcome signal_run(const char *settings, const char *file, double pause, int number)
{
    return shell("weft run --json $(printf -- '--set %%s ' %s) & "
                 "until [ -s %s ]; do kill -0 $! || exit; sleep 0.01; done; "
                 "sleep %.3f; kill -%d $!; wait $!",
                 settings, file, pause, number);
}

START_TEST(a_signal_gives_the_result_so_far)
{
    int number = _i ? SIGTERM : SIGINT;
    struct outcome outcome = signal_run(text("%s hostile.output=out", endless), "out", 0, number);
    ck_assert_int_eq(outcome.status, 128 + number);
    ck_assert_str_eq(json_string_value(json_object_get(outcome.json, "status")), "interrupted");
}
END_TEST

START_TEST(a_kill_at_any_moment_leaves_a_checkpoint_that_resumes)
{
    const char *settings =
        text("%s hostile.output=out checkpoint.path=saved checkpoint.every=20", endless);
    ck_assert_int_eq(signal_run(settings, "saved", 0.007 * _i, SIGKILL).status, 128 + SIGKILL);
    long long end = saved_ticks("saved") + 50;
    assert_same_answer(run("%s hostile.output=expected end_time=%lld", endless, end),
                       resume("saved", "end_time=%lld", end));
    ck_assert_int_eq(shell("cmp out expected").status, 0);
}
END_TEST

void add_interrupt_tests(TCase *tests)
{
    tcase_add_loop_test(tests, an_interrupted_run_equals_one_that_ends_there, 0, COUNT(protocols));
    tcase_add_loop_test(tests, an_interrupt_before_the_start_is_kept, 0, COUNT(protocols));
    tcase_add_loop_test(tests, an_idle_gap_gives_no_worker_a_lead_that_an_interrupt_must_wait_for,
                        0, COUNT(protocols));
    tcase_add_loop_test(tests, a_signal_gives_the_result_so_far, 0, 2);
    tcase_add_loop_test(tests, a_kill_at_any_moment_leaves_a_checkpoint_that_resumes, 0, 4);
}
