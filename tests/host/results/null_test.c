/* A NULL in place of a buffer, name, format or text gives a message, and never a crash. */
#include "tests/host/results/suite.h"

static const struct {
    const char *settings;
    weft_status status;
    const char *message;
} calls[] = {
    {"get", WEFT_BAD_INPUT, "tally: an option's name is NULL"},
    {"stream", WEFT_BAD_INPUT, "tally: an option's name is NULL"},
    {"counter", WEFT_BAD_INPUT, "a counter's name is NULL"},
    {"histogram", WEFT_BAD_INPUT, "a histogram's name is NULL"},
    {"refuse", WEFT_BAD_INPUT, "the format of weft_refuse is NULL"},
    {"warn", WEFT_BAD_INPUT, "the format of weft_warn is NULL"},
    {"read", WEFT_BAD_INPUT, "is not given: set tally.table"},
    {"read tally.table=", WEFT_BAD_INPUT, "is not given: set tally.table"},
    {"path tally.table=table", WEFT_BAD_INPUT, "the path of a file to read is NULL"},
    {"text", WEFT_BAD_INPUT, "the reader of weft_text_open is NULL"},
    {"text_what", WEFT_BAD_INPUT, "is not given: set tally.table"},
    {"text_what tally.table=table", WEFT_BAD_INPUT, "a value must be a number"},
    {"text_refuse tally.table=table", WEFT_BAD_INPUT, "the format of weft_text_refuse is NULL"},
    {"write", WEFT_FAILED, "event kind 0: a write of 2 bytes is from NULL"},
    {"print", WEFT_FAILED, "the format of weft_print is NULL"},
    {"fail", WEFT_FAILED, "the format of weft_fail is NULL"},
    {"item", WEFT_FAILED, "an item for a FIFO is NULL"},
    {"push", WEFT_FAILED, "a FIFO is NULL"},
    {"peek", WEFT_FAILED, "a FIFO is NULL"},
    {"pop", WEFT_FAILED, "a FIFO is NULL"},
    {"clear", WEFT_FAILED, "a FIFO is NULL"},
    {"put_integer", WEFT_FAILED, "in summarize, a result's name is NULL"},
    {"put_real", WEFT_FAILED, "in summarize, a result's name is NULL"},
    {"put_text", WEFT_FAILED, "in summarize, a result's name is NULL"},
    {"put_value", WEFT_FAILED, "in summarize, a result's text is NULL"},
};

START_TEST(a_null_from_a_model_is_named)
{
    write_file("table", "1\n");
    assert_contains(
        run_error(calls[_i].status, TALLY "tally.out=out tally.null=%s", calls[_i].settings),
        calls[_i].message);
}
END_TEST

START_TEST(a_null_argument_is_the_error_of_the_simulation)
{
    weft_sim *sim = configure(TALLY);
    ck_assert_ptr_null(weft_given(sim, NULL));
    ck_assert(!weft_describe_fault(sim, NULL, 100));
    weft_status status = _i == 0   ? weft_load(sim, NULL)
                         : _i == 1 ? weft_resume(sim, NULL)
                         : _i == 2 ? weft_set(sim, NULL, "1")
                                   : weft_set(sim, "seed", NULL);
    ck_assert_int_eq(status, WEFT_BAD_INPUT);
    ck_assert_int_eq(weft_run(sim), WEFT_BAD_INPUT);
    assert_contains(weft_error(sim), "is NULL");
}
END_TEST

START_TEST(every_call_accepts_a_null_simulation)
{
    char fault[8];
    weft_on_progress(NULL, NULL, NULL);
    weft_on_warning(NULL, NULL, NULL);
    weft_interrupt(NULL);
    ck_assert_int_eq(weft_load(NULL, "a.cfg"), WEFT_BAD_INPUT);
    ck_assert_int_eq(weft_resume(NULL, "a.ckpt"), WEFT_BAD_INPUT);
    ck_assert_int_eq(weft_set(NULL, "seed", "1"), WEFT_BAD_INPUT);
    ck_assert_int_eq(weft_run(NULL), WEFT_BAD_INPUT);
    ck_assert(!weft_given(NULL, "seed") && !weft_result(NULL) && !weft_plugins(NULL, NULL));
    ck_assert(!weft_describe_fault(NULL, fault, sizeof fault));
    assert_contains(weft_error(NULL), "is NULL");
}
END_TEST

void add_null_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_null_from_a_model_is_named, 0, COUNT(calls));
    tcase_add_loop_test(tests, a_null_argument_is_the_error_of_the_simulation, 0, 4);
    tcase_add_test(tests, every_call_accepts_a_null_simulation);
}
