/* What a model sees, through the probe model. */
#include "tests/kernel/suite.h"

static const char *const protocols[] = {"sync=sequential", "sync=timewarp workers=3",
                                        "sync=cmb workers=3"};

static const char *const misuses[][2] = {
    {"stale", "is stale"},
    {"foreign", "is stale"},
    {"outside", "8 bytes at offset 9 are outside a block of 16"},
    {"pop", "a pop from an empty FIFO"},
    {"target", "a send to LP 3, which does not exist"},
    {"negative", "is negative"},
    {"nan", "is not a number"},
    {"overflow", "overflows simulated time"},
    {"huge", "overflows simulated time"},
    {"short", "the delay is 9 ticks, and the link's is 10"},
    {"unlinked", "a send to LP 0 follows no declared link"},
    {"payload", "a payload of 65001 bytes is past the limit"},
    {"counter", "counter 0 was not declared"},
};

static void assert_fails(const char *act, const char *where, const char *cause)
{
    for (int i = 0; i < COUNT(protocols); i++) {
        const char *message =
            run_error(WEFT_FAILED, "model=probe probe.act=%s %s", act, protocols[i]);
        assert_contains(message, where);
        assert_contains(message, cause);
    }
}

START_TEST(misuse_is_an_error_with_lp_time_and_kind)
{
    assert_fails(misuses[_i][0],
                 "probe: LP 1 at time 5 ticks (5 ticks), event kind 7: ", misuses[_i][1]);
}
END_TEST

START_TEST(an_endless_zero_delay_loop_is_reported_with_an_lp_on_it)
{
    assert_fails("loop", "LP 1 at time 5", "endless zero-delay loop");
}
END_TEST

START_TEST(init_and_finish_can_fail)
{
    assert_fails("init", "LP 1 in init", "no start");
    assert_fails("finish", "LP 0 in finish", "no event may be sent");
}
END_TEST

START_TEST(a_drained_run_ends_at_its_last_event)
{
    const weft_value *result = run("model=probe end_time=1000 %s", protocols[_i]);
    ck_assert_str_eq(text_at(result, "status"), "drained");
    ck_assert_int_eq(integer_at(result, "ticks"), 15);
}
END_TEST

START_TEST(ties_run_by_depth_sender_and_sequence)
{
    run("model=probe probe.act=order probe.output=out %s", protocols[_i]);
    ck_assert_str_eq(read_file("out"), "time 5 depth 0 from 0 kind 7 size 8\n"
                                       "time 5 depth 0 from 2 kind 1 size 0\n"
                                       "time 5 depth 1 from 1 kind 3 size 0\n"
                                       "time 5 depth 1 from 1 kind 2 size 0\n");
}
END_TEST

START_TEST(a_cancelled_timer_leaves_no_trace)
{
    const weft_value *result =
        run("model=probe probe.act=timers probe.output=out %s", protocols[_i]);
    ck_assert_str_eq(read_file("out"), "time 5 depth 0 from 0 kind 7 size 8\n"
                                       "time 8 depth 0 from 1 kind 3 size 3\n");
    ck_assert_int_eq(integer_at(result, "events.committed"), 2);
    ck_assert_int_eq(integer_at(result, "ticks"), 8);
    assert_same_answer(result, run("model=probe probe.act=timers probe.output=out end_time=500 %s",
                                   protocols[_i]));
}
END_TEST

START_TEST(a_fifo_keeps_its_order_as_it_wraps_and_grows)
{
    ck_assert_str_eq(text_at(run("model=probe probe.act=fifo %s", protocols[_i]), "status"),
                     "drained");
}
END_TEST

/* The samples are -99 to 9900, shown in tens. */
START_TEST(a_histogram_has_exact_moments_and_close_percentiles)
{
    const weft_value *samples =
        weft_value_find(run("model=probe probe.act=samples %s", protocols[_i]), "model.samples");
    ck_assert_int_eq(integer_at(samples, "count"), 10000);
    ck_assert_double_eq_tol(real_at(samples, "mean"), 490.05, 1e-9);
    ck_assert_double_eq(real_at(samples, "min"), -9.9);
    ck_assert_double_eq(real_at(samples, "max"), 990);
    ck_assert_double_eq_tol(real_at(samples, "p50") / 490, 1, 0.004);
    ck_assert_double_eq_tol(real_at(samples, "p99") / 980, 1, 0.004);
    const weft_value *bins = weft_value_find(samples, "bins.counts");
    int64_t binned = 0;
    for (size_t i = 0; i < weft_value_count(bins); i++)
        binned += weft_value_integer(weft_value_at(bins, i));
    ck_assert_int_eq(binned, 10000);
}
END_TEST

START_TEST(an_output_that_cannot_be_written_is_named)
{
    assert_contains(run_error(WEFT_BAD_INPUT, "model=probe probe.output=missing/out"),
                    "missing/out: No such file");
    assert_contains(run_error(WEFT_FAILED, "model=probe probe.output=/dev/full %s", protocols[_i]),
                    "cannot write /dev/full: No space left");
}
END_TEST

START_TEST(a_refused_run_changes_no_file)
{
    write_file("precious", "keep\n");
    assert_contains(
        run_error(WEFT_BAD_INPUT, "model=hostile hostile.input=precious hostile.output=./precious"),
        "the run reads that file");
    assert_contains(
        run_error(WEFT_BAD_INPUT, "model=hostile hostile.output=precious trace=precious"),
        "two outputs name that file");
    run_error(WEFT_BAD_INPUT, "model=hostile hostile.output=precious trace=missing/trace");
    run_error(WEFT_BAD_INPUT,
              "model=hostile hostile.output=precious checkpoint.path=missing/saved");
    assert_contains(run_error(WEFT_BAD_INPUT, "model=hostile checkpoint.path=precious"),
                    "something else has that name");
    ck_assert_str_eq(read_file("precious"), "keep\n");
}
END_TEST

static const char *const files_in_use[] = {"run.cfg", "part.cfg", "copy.ckpt", "hostile.so"};

START_TEST(no_output_overwrites_a_config_checkpoint_or_plugin_that_the_run_reads)
{
    const char *file = files_in_use[_i];
    write_file("part.cfg", "end_time = 9;\n");
    write_file("run.cfg", "model = \"./hostile.so\";\n@include \"part.cfg\"\n");
    ck_assert_int_eq(shell("cp '%s/tests/.libs/hostile.so' .", build_dir).status, 0);
    run("run.cfg end_time=5 checkpoint.path=run.ckpt");
    ck_assert_int_eq(shell("cp run.ckpt copy.ckpt && cp %s before", file).status, 0);
    weft_sim *sim = configure("run.cfg trace=%s", file);
    ck_assert_int_eq(weft_resume(sim, "copy.ckpt"), WEFT_OK);
    ck_assert_int_eq(weft_run(sim), WEFT_BAD_INPUT);
    assert_contains(weft_error(sim), "the run reads that file");
    ck_assert_int_eq(shell("cmp %s before", file).status, 0);
}
END_TEST

void add_model_api_tests(TCase *tests)
{
    tcase_add_loop_test(tests, misuse_is_an_error_with_lp_time_and_kind, 0, COUNT(misuses));
    tcase_add_test(tests, an_endless_zero_delay_loop_is_reported_with_an_lp_on_it);
    tcase_add_test(tests, init_and_finish_can_fail);
    const TTest *const under_each[] = {a_drained_run_ends_at_its_last_event,
                                       ties_run_by_depth_sender_and_sequence,
                                       a_cancelled_timer_leaves_no_trace,
                                       a_fifo_keeps_its_order_as_it_wraps_and_grows,
                                       a_histogram_has_exact_moments_and_close_percentiles,
                                       an_output_that_cannot_be_written_is_named,
                                       NULL};
    for (int i = 0; under_each[i]; i++)
        tcase_add_loop_test(tests, under_each[i], 0, COUNT(protocols));
    tcase_add_test(tests, a_refused_run_changes_no_file);
    tcase_add_loop_test(tests,
                        no_output_overwrites_a_config_checkpoint_or_plugin_that_the_run_reads, 0,
                        COUNT(files_in_use));
}
