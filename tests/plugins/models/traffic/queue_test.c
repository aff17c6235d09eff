/* Queues, against the closed forms of queueing and kinematic wave theory. */
#include "tests/plugins/models/traffic/suite.h"

/* The cars that left a road, counted from 1, in the second hour. */
static double second_hour_flow(int road, const char *settings)
{
    struct road_table before;
    struct road_table after;
    run(FILES CSV "end_time=1h %s", settings);
    read_roads(&before);
    run(FILES CSV "end_time=2h %s", settings);
    read_roads(&after);
    return after.rows[road - 1].flow - before.rows[road - 1].flow;
}

static const struct {
    double capacity;
    double minutes;
    const char *settings;
    double flow;
} bottlenecks[] = {
    {600, 1, "", 600},
    {1234.5, 0.01, "", 1234.5},
    {900, 0, "", 900},
    {900, 5, "traffic.wave_speed=2", 900},
    {600, 1, "traffic.capacity_scale=0.5", 300},
    {600, 1, "traffic.capacity_period=30min", 1200},
};

START_TEST(a_bottleneck_discharges_at_its_capacity)
{
    write_files(text("1 2 3600 1 1\n2 3 %g 1 %g\n3 4 3600 1 1\n", bottlenecks[_i].capacity,
                     bottlenecks[_i].minutes),
                "Origin 1\n4 : 3000;");
    ck_assert_double_eq_tol(second_hour_flow(3, bottlenecks[_i].settings), bottlenecks[_i].flow,
                            1.1);
}

START_TEST(without_congestion_a_bottleneck_delays_nobody)
{
    write_files("1 2 3600 1 1\n2 3 6 1 1\n", "Origin 1\n3 : 3000;");
    const weft_value *result = run(FILES "traffic.congestion=false");
    ck_assert_double_eq(real_at(result, "model.trip_seconds.max"), 120);
}

/* Vickrey: arrivals at twice the capacity for an hour wait half an hour on average. */
START_TEST(an_overloaded_road_has_the_delay_of_a_deterministic_queue)
{
    write_files("1 2 9000 1 1\n2 3 5000 1 1\n", "Origin 1\n3 : 10000;");
    const weft_value *result = run(FILES);
    assert_near(real_at(result, "model.delay_seconds.mean"), 1800, 0.02);
    assert_near(real_at(result, "model.last_arrival_seconds"), 7200 + 120, 0.001);
}

/* Pollaczek and Khinchine: M/D/1 waits load / (1 - load) half headways. */
START_TEST(a_road_below_capacity_has_the_delay_of_an_md1_queue)
{
    write_files("1 2 1800 1 1\n", "Origin 1\n2 : 108000;");
    assert_near(real_at(run(FILES "traffic.period=100h"), "model.delay_seconds.mean"), 1.5, 0.04);
}

/* Newell: by time t, a jammed road has taken its room and the cars that had left it one wave
 * earlier. Here the waves take 4 minutes, and the rooms are 5 minutes of capacity, plus one. */
START_TEST(a_queue_spills_back_as_kinematic_waves_do)
{
    write_files("1 2 3600 1 1\n2 3 600 1 1\n", "Origin 1\n3 : 3000;");
    const weft_value *result = run(FILES "traffic.wave_speed=0.25 end_time=50min");
    double entered =
        real_at(result, "model.trips_started") - real_at(result, "model.cars_at_origins");
    ck_assert_double_eq_tol(entered, 301 + 51 + 10 * (50 - 2 - 4 - 4), 2);
    ck_assert_double_eq_tol(real_at(result, "model.trips_finished"), 10 * (50 - 2), 2);
    ck_assert_double_eq_tol(real_at(result, "model.cars_queued"), 301 + 51 - 10 * 10, 2);
    ck_assert_int_eq(integer_at(result, "model.gridlocks"), 0);
}

/* First in, first out: with half the cars bound for a full road, the rest get no more through. */
START_TEST(a_full_road_holds_up_cars_that_are_bound_elsewhere)
{
    write_files("1 2 3600 1 1\n2 3 300 1 1\n2 4 3600 1 1\n", "Origin 1\n3 : 1500; 4 : 1500;");
    assert_near(second_hour_flow(3, ""), 300, 0.02);
}

/* Daganzo: roads that both queue share the one ahead in proportion to their capacities, and what
 * one leaves unused goes to the other. */
START_TEST(a_merge_is_shared_in_proportion_to_capacity)
{
    const char *links = "1 3 9000 1 1\n2 3 3000 1 1\n3 4 4000 1 1\n";
    write_files(links, "Origin 1\n4 : 9000;\nOrigin 2\n4 : 4000;");
    ck_assert_double_eq_tol(second_hour_flow(3, ""), 4000, 1.1);
    assert_near(second_hour_flow(1, ""), 3000, 0.04);
    write_files(links, "Origin 1\n4 : 9000;\nOrigin 2\n4 : 1000;");
    assert_near(second_hour_flow(1, "traffic.period=2h"), 3500, 0.02);
}

static void write_ring(void)
{
    write_files("1 2 1800 1 0.2\n2 3 1800 1 0.2\n3 4 1800 1 0.2\n4 1 1800 1 0.2\n",
                "Origin 1 4:500; Origin 2 1:500; Origin 3 2:500; Origin 4 3:500;");
}

START_TEST(a_ring_locks_until_the_rule_frees_it)
{
    write_ring();
    const weft_value *locked =
        run(FILES "traffic.period=5min traffic.gridlock_time=1d end_time=20h");
    ck_assert_int_eq(integer_at(locked, "model.gridlocks"), 0);
    ck_assert_double_lt(real_at(locked, "model.last_arrival_seconds"), 3600);
    ck_assert_int_eq(integer_at(locked, "model.cars_queued"), 4 * (26 + 1));
    ck_assert_int_eq(integer_at(locked, "model.trips_finished") + 4 * (26 + 1) +
                         integer_at(locked, "model.cars_at_origins"),
                     2000);

    const weft_value *freed = run(FILES CSV "traffic.period=5min");
    ck_assert_int_eq(integer_at(freed, "model.trips_finished"), 2000);
    struct road_table roads;
    read_roads(&roads);
    double pushed = 0;
    for (int i = 0; i < roads.count; i++)
        pushed += roads.rows[i].gridlocks;
    ck_assert_double_gt(pushed, 0);
    ck_assert_double_eq(real_at(freed, "model.gridlocks"), pushed);
}

START_TEST(a_slow_queue_is_no_gridlock)
{
    write_files("1 2 1800 1 1\n2 3 2 1 30\n", "Origin 1\n3 : 50;");
    const weft_value *result = run(FILES);
    ck_assert_int_eq(integer_at(result, "model.gridlocks"), 0);
    ck_assert_int_eq(integer_at(result, "model.trips_finished"), 50);
}

START_TEST(more_cars_than_a_zero_delay_chain_allows_may_leave_at_once)
{
    write_files("1 2 1e9 0 0\n2 3 1e12 0 0\n", "Origin 1\n3 : 70000;");
    ck_assert_int_eq(integer_at(run(FILES "traffic.period=0"), "model.trips_finished"), 70000);
}

void add_queue_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_bottleneck_discharges_at_its_capacity, 0, COUNT(bottlenecks));
    tcase_add_test(tests, without_congestion_a_bottleneck_delays_nobody);
    tcase_add_test(tests, an_overloaded_road_has_the_delay_of_a_deterministic_queue);
    tcase_add_test(tests, a_road_below_capacity_has_the_delay_of_an_md1_queue);
    tcase_add_test(tests, a_queue_spills_back_as_kinematic_waves_do);
    tcase_add_test(tests, a_full_road_holds_up_cars_that_are_bound_elsewhere);
    tcase_add_test(tests, a_merge_is_shared_in_proportion_to_capacity);
    tcase_add_test(tests, a_ring_locks_until_the_rule_frees_it);
    tcase_add_test(tests, a_slow_queue_is_no_gridlock);
    tcase_add_test(tests, more_cars_than_a_zero_delay_chain_allows_may_leave_at_once);
}
