/* Delays, violations and waveforms, against times worked out from the options. */
#include "tests/plugins/models/fpga/suite.h"

/* y = a & !a, by way of an inverter: a pulse of 10 ns each time that a rises. */
static const char hazard[] =
    ".model hazard\n.inputs a\n.outputs y\n.subckt not i=a o=$n\n"
    ".names a $n y\n11 1\n.end\n"
    ".model not\n.inputs i\n.outputs o\n.names k[0]\n.names i o\n0 1\n.end\n";

START_TEST(the_waveform_shows_a_hazard_at_its_times)
{
    const weft_value *result = simulate(hazard, "1\n0\n", "fpga.vcd=w.vcd");
    ck_assert_double_eq(real_at(result, "model.critical_path"), 2 + 8 + 2 + 8 + 2 + 8 + 1);
    ck_assert_double_eq(real_at(result, "model.clock_period"), 31);
    ck_assert_int_eq(integer_at(result, "model.toggles"), 6);
    ck_assert_int_eq(integer_at(result, "model.glitches"), 1);
    ck_assert_str_eq(text_at(result, "status"), "drained");
    ck_assert_str_eq(read_file("w.vcd"),
                     "$version Weft fpga $end\n$timescale 1ps $end\n$scope module hazard $end\n"
                     "$var wire 1 % a $end\n$var wire 1 ( y $end\n$var wire 1 ' \\$n $end\n"
                     "$scope module not_1 $end\n$var wire 1 & k[0] $end\n$upscope $end\n"
                     "$upscope $end\n$enddefinitions $end\n#0\n$dumpvars\n0%\n0(\n1'\n0&\n$end\n"
                     "#2000\n1%\n#12000\n0'\n1(\n#22000\n0(\n#33000\n0%\n#43000\n1'\n");
}
END_TEST

START_TEST(inputs_that_change_together_make_no_glitch)
{
    const weft_value *result =
        simulate(".inputs a b\n.outputs y\n.names a b y\n01 1\n10 1\n.end", "11\n00\n", "");
    ck_assert_int_eq(integer_at(result, "model.toggles"), 4);
}
END_TEST

/* The clock reaches the LUT one clock_to_output ahead of the flip-flop that it sets. */
START_TEST(a_lut_swallows_only_pulses_shorter_than_its_delay)
{
    const weft_value *result = simulate(
        ".inputs c\n.outputs y\n.names one\n1\n.latch one q re c\n.names c q y\n10 1\n.end", "\n",
        text("fpga.lut_delay=2ns fpga.clock_to_output=%dps", 1999 + _i));
    ck_assert_int_eq(integer_at(result, "model.toggles"), _i ? 3 : 1);
    ck_assert_int_eq(integer_at(result, "model.glitches"), _i ? 1 : 0);
}
END_TEST

/* Data reaches the flip-flop 3 + 5 + 4 + 5 = 17 ns after an edge, and needs 2 more. */
static const struct {
    const char *period;
    int violations;
    const char *outputs;
} periods[] = {
    {"auto", 0, "0\n1\n0\n1\n"},   {"19", 0, "0\n1\n0\n1\n"}, {"18.999", 3, "0\n1\n0\n1\n"},
    {"17.001", 3, "0\n1\n0\n1\n"}, {"17", 3, "0\n0\n1\n0\n"}, {"11", 3, "0\n0\n1\n0\n"},
};

START_TEST(each_late_change_is_a_violation_and_may_miss_its_edge)
{
    const weft_value *result =
        simulate(".inputs a\n.outputs q\n.conn a d\n.latch d q\n.end", "1\n0\n1\n1\n",
                 text("fpga.clock_to_output=3 fpga.routing_delay=5 fpga.lut_delay=4 "
                      "fpga.setup_time=2 fpga.clock_period=%s",
                      periods[_i].period));
    ck_assert_double_eq(real_at(result, "model.critical_path"), 19);
    ck_assert_int_eq(integer_at(result, "model.timing_violations"), periods[_i].violations);
    ck_assert_int_eq(real_at(result, "model.slack") < 0, periods[_i].violations > 0);
    ck_assert_str_eq(read_file("o.txt"), periods[_i].outputs);
}
END_TEST

START_TEST(a_ripple_counter_counts_within_the_default_period)
{
    const weft_value *result = simulate(".inputs c\n.outputs q2 q1 q0\n"
                                        ".names q2 d2\n0 1\n.latch d2 q2 fe q1\n"
                                        ".names q1 d1\n0 1\n.latch d1 q1 fe q0\n"
                                        ".names q0 d0\n0 1\n.latch d0 q0 re c\n.end",
                                        "\n\n\n\n\n\n\n\n\n", "");
    ck_assert_str_eq(read_file("o.txt"), "000\n001\n010\n011\n100\n101\n110\n111\n000\n");
    ck_assert_int_eq(integer_at(result, "model.timing_violations"), 0);
}
END_TEST

START_TEST(a_clock_that_only_feeds_a_gate_can_be_named)
{
    simulate(".inputs c en d\n.outputs q\n.names c en g\n11 1\n.latch d q re g\n.end",
             "01\n11\n00\n10\n00\n", "fpga.clocks=c");
    ck_assert_str_eq(read_file("o.txt"), "0\n0\n1\n1\n0\n");
    assert_contains(run_error(WEFT_BAD_INPUT, FILES " fpga.clocks=g"), "has no input \"g\"");
    assert_contains(run_error(WEFT_BAD_INPUT, FILES " fpga.clocks=c/0"), "must be from 1 to");
}
END_TEST

START_TEST(a_latch_that_oscillates_still_drains)
{
    const weft_value *result =
        simulate(".inputs c\n.outputs q\n.names q d\n0 1\n.latch d q al c\n.end", "\n\n", "");
    ck_assert_str_eq(text_at(result, "status"), "drained");
    ck_assert_int_gt(integer_at(result, "model.timing_violations"), 0);
}
END_TEST

START_TEST(a_run_too_long_for_simulated_time_is_refused)
{
    assert_contains(
        run_error(WEFT_BAD_INPUT, "model=fpga fpga.side=1 fpga.clock_period=1s fpga.cycles=1e7"),
        "overflow simulated time");
}
END_TEST

void add_timing_tests(TCase *tests)
{
    tcase_add_test(tests, the_waveform_shows_a_hazard_at_its_times);
    tcase_add_test(tests, inputs_that_change_together_make_no_glitch);
    tcase_add_loop_test(tests, a_lut_swallows_only_pulses_shorter_than_its_delay, 0, 3);
    tcase_add_loop_test(tests, each_late_change_is_a_violation_and_may_miss_its_edge, 0,
                        COUNT(periods));
    tcase_add_test(tests, a_ripple_counter_counts_within_the_default_period);
    tcase_add_test(tests, a_clock_that_only_feeds_a_gate_can_be_named);
    tcase_add_test(tests, a_latch_that_oscillates_still_drains);
    tcase_add_test(tests, a_run_too_long_for_simulated_time_is_refused);
}
