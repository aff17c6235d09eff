#include "tests/plugins/models/traffic/suite.h"

#include <stdlib.h>

enum { WIDTH = 14, HEIGHT = 10, NODES = WIDTH * HEIGHT, CORNER = 2 };
enum { SOURCE = 1, DESTINATION = 2 }; /* bits of an index into `patterns` */

static const char *const patterns[] = {"base", "source", "destination", "route"};

#define SMALL GRID "traffic.width=14 traffic.height=10 "

static bool in_top_left(int node, int side)
{
    return node % WIDTH < side && node / WIDTH < side;
}

static bool in_bottom_right(int node, int side)
{
    return in_top_left(NODES - 1 - node, side);
}

static double mean_blocks_from(int from, bool to_corner)
{
    double blocks = 0;
    int count = 0;
    for (int to = 0; to < NODES; to++)
        if (to != from && (!to_corner || in_bottom_right(to, CORNER))) {
            blocks += abs(to % WIDTH - from % WIDTH) + abs(to / WIDTH - from / WIDTH);
            count++;
        }
    return blocks / count;
}

static double mean_blocks(int pattern)
{
    double blocks = 0;
    for (int from = 0; from < NODES; from++)
        if (!(pattern & SOURCE) || in_top_left(from, CORNER))
            blocks += mean_blocks_from(from, pattern & DESTINATION);
    return blocks / (pattern & SOURCE ? CORNER * CORNER : NODES);
}

START_TEST(without_congestion_the_mean_trip_is_the_mean_manhattan_distance)
{
    const weft_value *result =
        run(SMALL "traffic.cars=30000 traffic.corner=2 traffic.congestion=false traffic.pattern=%s",
            patterns[_i]);
    assert_near(real_at(result, "model.mean_trip_seconds"),
                30 * (0.9 * mean_blocks(0) + 0.1 * mean_blocks(_i)), 0.01);
    ck_assert_int_eq(integer_at(result, "model.trips_finished"), 30000);
}

/* For each car that leaves a road which ends in the corner. */
static double corner_delay(const struct road_table *roads, bool (*in_corner)(int, int))
{
    double delay = 0;
    double cars = 0;
    for (const struct road_row *road = roads->rows; road < roads->rows + roads->count; road++)
        if (in_corner((int)road->to - 1, 2)) {
            delay += road->flow * road->mean_delay;
            cars += road->flow;
        }
    return delay / cars;
}

/* Gives the delay of all cars together. */
static double run_pattern(int pattern, struct road_table *roads)
{
    const weft_value *result = run(
        SMALL CSV "traffic.cars=12000 traffic.period=30min traffic.pattern=%s", patterns[pattern]);
    ck_assert_int_eq(integer_at(result, "model.trips_started"), 12000);
    ck_assert_int_eq(integer_at(result, "model.trips_finished"), 12000);
    read_roads(roads);
    ck_assert_int_eq(roads->count, 4 * NODES - 2 * WIDTH - 2 * HEIGHT);
    return 12000 * real_at(result, "model.delay_seconds.mean");
}

/* 1,200 cars in half an hour, where the two roads of a corner carry 900, would wait 300 s each in
 * a deterministic queue; unequal distances take a little off. Under route, the first corner meters
 * what reaches the second. */
START_TEST(a_skewed_pattern_congests_its_corners_and_no_other)
{
    struct road_table base;
    struct road_table skewed;
    double added_delay = run_pattern(_i, &skewed) - run_pattern(0, &base);
    ck_assert_double_gt(added_delay, 1200 * 200);
    double top_left = corner_delay(&skewed, in_top_left) / corner_delay(&base, in_top_left);
    double bottom_right =
        corner_delay(&skewed, in_bottom_right) / corner_delay(&base, in_bottom_right);
    ck_assert_msg(_i & SOURCE ? top_left > 5 : top_left < 2, "top left: %g times", top_left);
    ck_assert_msg(_i & DESTINATION ? bottom_right > 5 : bottom_right < 2, "bottom right: %g times",
                  bottom_right);
}

START_TEST(time_warp_gives_the_sequential_answer_on_a_gridlocked_grid)
{
    const char *settings = GRID "traffic.width=6 traffic.height=5 traffic.cars=2000 "
                                "traffic.period=2min traffic.road_time=3s traffic.pattern=route";
    const weft_value *expected = run("%s", settings);
    ck_assert_int_gt(integer_at(expected, "model.gridlocks"), 0);
    ck_assert_int_eq(integer_at(expected, "model.trips_finished"), 2000);
    assert_same_answer(expected, run("%s sync=timewarp workers=%d", settings, _i));
    assert_same_answer(expected, run("%s sync=timewarp workers=%d schedule.seed=1", settings, _i));
}

START_TEST(the_smallest_grids_run)
{
    const weft_value *result =
        run(GRID "traffic.width=%d traffic.height=%d traffic.cars=99 traffic.pattern=%s",
            1 + _i % 2, 2 - _i % 2, patterns[_i]);
    ck_assert_int_eq(integer_at(result, "model.trips_finished"), 99);
    ck_assert_double_eq(real_at(result, "model.trip_seconds.min"), 30);
}

static const char *const refusals[][2] = {
    {"traffic.width=1 traffic.height=1", "a 1 by 1 grid has no road"},
    {"traffic.width=1000000 traffic.height=1000000", "the limit is 25000000 intersections"},
    {"traffic.height=3 traffic.corner=4", "a corner of 4 does not fit"},
    {"traffic.demand_scale=1e6", "the limit is 4000000000"},
};

START_TEST(an_impossible_grid_is_refused_with_the_reason)
{
    assert_contains(run_error(WEFT_BAD_INPUT, GRID "%s", refusals[_i][0]), refusals[_i][1]);
}

START_TEST(the_example_drains)
{
    const weft_value *result = run("%s/etc/traffic.cfg traffic.demand_scale=0.02", source_dir);
    ck_assert_str_eq(text_at(result, "status"), "drained");
    ck_assert_int_gt(integer_at(result, "model.trips_planned"), 0);
    ck_assert_int_eq(integer_at(result, "model.trips_finished"),
                     integer_at(result, "model.trips_planned"));
}

void add_grid_tests(TCase *tests)
{
    tcase_add_loop_test(tests, without_congestion_the_mean_trip_is_the_mean_manhattan_distance, 0,
                        4);
    tcase_add_loop_test(tests, a_skewed_pattern_congests_its_corners_and_no_other, 1, 4);
    tcase_add_loop_test(tests, time_warp_gives_the_sequential_answer_on_a_gridlocked_grid, 1, 5);
    tcase_add_loop_test(tests, the_smallest_grids_run, 0, 4);
    tcase_add_loop_test(tests, an_impossible_grid_is_refused_with_the_reason, 0, COUNT(refusals));
    tcase_add_test(tests, the_example_drains);
}
