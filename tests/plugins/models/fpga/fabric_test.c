#include "tests/plugins/models/fpga/suite.h"

#define SMALL "model=fpga sync=sequential fpga.side=9 fpga.cycles=20 fpga.outputs=o.txt"

START_TEST(the_example_is_the_fabric_of_the_paper)
{
    const char *example =
        text("%s/etc/fpga.cfg fpga.cycles=5 workers=4 schedule.seed=1", source_dir);
    const weft_value *windows = run("%s sync=ctw", example);
    ck_assert_int_eq(integer_at(windows, "model.processes"), 2387);
    ck_assert_int_eq(integer_at(windows, "model.channels"), 10978);
    ck_assert_int_eq(integer_at(windows, "model.timing_violations"), 0);
    ck_assert_int_lt(integer_at(windows, "events.remote"),
                     integer_at(windows, "events.committed") / 10);

    const weft_value *paths = run("%s sync=accumulation", example);
    assert_same_answer(windows, paths);
    ck_assert_double_eq(real_at(paths, "sync.shortest_path.time"), 8);
    ck_assert_double_gt(real_at(paths, "sync.cycles"), real_at(windows, "sync.cycles") / 2);
}
END_TEST

static const char *const delays[] = {
    "fpga.lut_delay=7.3 fpga.tile_delay=0.9",
    "fpga.lut_delay=1ticks fpga.routing_delay=0 fpga.clock_to_output=1ticks fpga.setup_time=1ticks",
    "fpga.lut_delay=1ms fpga.routing_delay=1ms fpga.tile_delay=100us",
    "fpga.clock_period=1us",
};

START_TEST(delays_change_no_output_while_timing_is_met)
{
    const weft_value *usual = run(SMALL);
    const char *expected = read_file("o.txt");
    const weft_value *result = run(SMALL " %s", delays[_i]);
    ck_assert_int_eq(integer_at(result, "model.timing_violations"), 0);
    ck_assert_str_eq(read_file("o.txt"), expected);
    ck_assert_int_eq(integer_at(result, "model.toggles") - 2 * integer_at(result, "model.glitches"),
                     integer_at(usual, "model.toggles") - 2 * integer_at(usual, "model.glitches"));
    run(SMALL " seed=2");
    ck_assert_str_ne(read_file("o.txt"), expected);
}
END_TEST

static const char *const shapes[] = {"", "fpga.side=1 fpga.depth=1", "fpga.side=2 fpga.cycles=1",
                                     "fpga.clock_period=13", "fpga.routing_delay=0 fpga.vcd=w.vcd"};

START_TEST(speculation_gives_the_fabric_the_same_answer)
{
    const weft_value *expected = run(SMALL " %s", shapes[_i]);
    assert_same_answer(expected, run(SMALL " %s sync=timewarp workers=2", shapes[_i]));
    assert_same_answer(
        expected, run(SMALL " %s sync=timewarp workers=4 schedule.seed=%d", shapes[_i], _i + 1));
}
END_TEST

START_TEST(activity_is_the_chance_that_an_input_toggles)
{
    write_file("c.blif", ".inputs a b c d\n.end");
    const weft_value *result =
        run("model=fpga sync=sequential fpga.netlist=c.blif fpga.cycles=5000 fpga.activity=0.2");
    ck_assert_int_eq(integer_at(result, "model.cycles"), 5000);
    ck_assert_double_eq_tol(real_at(result, "model.toggle_rate"), 0.2, 0.01);
}
END_TEST

void add_fabric_tests(TCase *tests)
{
    tcase_add_test(tests, the_example_is_the_fabric_of_the_paper);
    tcase_add_loop_test(tests, delays_change_no_output_while_timing_is_met, 0, COUNT(delays));
    tcase_add_loop_test(tests, speculation_gives_the_fabric_the_same_answer, 0, COUNT(shapes));
    tcase_add_test(tests, activity_is_the_chance_that_an_input_toggles);
}
