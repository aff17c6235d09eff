/* Routes and demand, against Floyd and Warshall's algorithm and the binomial distribution. */
#include "tests/plugins/models/traffic/suite.h"

#include <math.h>
#include <stdio.h>
#include <weft/random.h>

enum { ZONES = 8, NODES = 40, SHORT_CUTS = 60 };

/* Its node i has the number 3 * i + 1. */
struct city {
    double minutes[NODES][NODES];
    double trips[ZONES][ZONES];
};

static void add_link(struct city *city, FILE *file, weft_rng *rng, uint64_t from, uint64_t to)
{
    double minutes = weft_chance(rng, 0.2) ? 0 : (double)weft_below(rng, 400) / 100;
    city->minutes[from][to] = fmin(city->minutes[from][to], minutes);
    fprintf(file, "%d %d %d 1 %.2f;\n", 3 * (int)from + 1, 3 * (int)to + 1,
            300 + (int)weft_below(rng, 900), minutes);
}

/* A ring, short cuts that may be loops or doubles, and three connectors for each zone. */
static void write_links(struct city *city, weft_rng *rng)
{
    for (int i = 0; i < NODES * NODES; i++)
        city->minutes[i / NODES][i % NODES] = INFINITY;
    FILE *file = fopen("net.tntp", "w");
    fprintf(file, "<FIRST THRU NODE> %d\n", 3 * ZONES);
    for (uint64_t node = ZONES; node < NODES; node++)
        add_link(city, file, rng, node, node + 1 < NODES ? node + 1 : ZONES);
    for (uint64_t i = 0; i < 3 * ZONES + SHORT_CUTS; i++) {
        uint64_t from = i < 3 * ZONES ? i / 3 : ZONES + weft_below(rng, NODES - ZONES);
        uint64_t to = ZONES + weft_below(rng, NODES - ZONES);
        add_link(city, file, rng, from, to);
        if (from < ZONES)
            add_link(city, file, rng, to, from);
    }
    fclose(file);
}

static struct city write_city(int seed, bool whole_trips)
{
    struct city city;
    weft_rng rng = weft_rng_seeded((uint64_t)seed, 0);
    write_links(&city, &rng);
    FILE *file = fopen("trips.tntp", "w");
    for (int from = 0; from < ZONES; from++) {
        fprintf(file, "Origin %d\n", 3 * from + 1);
        for (int to = 0; to < ZONES; to++) {
            double trips = (double)weft_below(&rng, 1600) / 8;
            city.trips[from][to] = whole_trips ? floor(trips) : trips;
            fprintf(file, "%d:%.3f;", 3 * to + 1, city.trips[from][to]);
        }
    }
    fclose(file);
    return city;
}

static double mean_shortest_seconds(struct city city, int first_thru)
{
    for (int via = first_thru; via < NODES; via++)
        for (int from = 0; from < NODES; from++)
            for (int to = 0; to < NODES; to++)
                city.minutes[from][to] =
                    fmin(city.minutes[from][to], city.minutes[from][via] + city.minutes[via][to]);
    double minutes = 0;
    double trips = 0;
    for (int from = 0; from < ZONES; from++)
        for (int to = 0; to < ZONES; to++) {
            minutes += from == to ? 0 : city.trips[from][to] * city.minutes[from][to];
            trips += from == to ? 0 : city.trips[from][to];
        }
    return 60 * minutes / trips;
}

START_TEST(without_congestion_the_mean_trip_is_the_weighted_shortest_path)
{
    bool whole = _i % 2;
    struct city city = write_city(_i, whole);
    double mean = real_at(run(FILES "traffic.congestion=false"), "model.mean_trip_seconds");
    double tolerance = whole ? 1e-9 : 0.01;
    assert_near(mean, mean_shortest_seconds(city, ZONES), tolerance);
    /* Cars that cut through zones would be caught. */
    ck_assert_double_gt(mean, (1 + 2 * tolerance) * mean_shortest_seconds(city, 0));
}

START_TEST(no_car_is_lost_at_any_node_and_all_delay_is_accounted_for)
{
    struct city city = write_city(_i, true);
    const weft_value *result = run(FILES CSV "traffic.period=10min");
    struct road_table roads;
    read_roads(&roads);
    double inflow[NODES] = {0};
    double outflow[NODES] = {0};
    double delay = 0;
    double origin_wait = 0;
    for (const struct road_row *road = roads.rows; road < roads.rows + roads.count; road++) {
        outflow[(int)road->from / 3] += road->flow;
        inflow[(int)road->to / 3] += road->flow;
        delay += road->flow * road->mean_delay;
        origin_wait += road->flow * road->origin_wait;
    }
    double cars = 0;
    for (int i = 0; i < ZONES * ZONES; i++) {
        double trips = i / ZONES == i % ZONES ? 0 : city.trips[i / ZONES][i % ZONES];
        outflow[i / ZONES] -= trips;
        inflow[i % ZONES] -= trips;
        cars += trips;
    }
    for (int node = 0; node < NODES; node++)
        ck_assert(inflow[node] == outflow[node] && (node >= ZONES || inflow[node] == 0));
    ck_assert_str_eq(text_at(result, "status"), "drained");
    ck_assert_double_eq(real_at(result, "model.trips_started"), cars);
    ck_assert_double_eq(real_at(result, "model.trips_finished"), cars);

    delay /= cars;
    assert_near(real_at(result, "model.mean_origin_wait_seconds"), origin_wait / cars, 1e-6);
    ck_assert_double_gt(delay, 600);
    assert_near(real_at(result, "model.delay_seconds.mean"), delay, 1e-6);
    assert_near(real_at(result, "model.mean_trip_seconds"),
                mean_shortest_seconds(city, ZONES) + delay, 1e-6);
}

START_TEST(time_warp_gives_the_sequential_answer_on_a_jammed_network)
{
    write_city(_i, false);
    const char *settings = FILES CSV "traffic.period=1min traffic.demand_scale=0.3";
    const weft_value *expected = run("%s", settings);
    const char *roads = read_file("roads.csv");
    const weft_value *actual = run("%s sync=timewarp workers=%d schedule.seed=%d partition=%s",
                                   settings, _i, _i, _i % 2 ? "cyclic" : "model");
    assert_same_answer(expected, actual);
    ck_assert(strcmp(read_file("roads.csv"), roads) == 0);
    ck_assert(_i == 1 || integer_at(actual, "events.rolled_back") > 0);
}

/* A hub, numbered 1000, with a road to each of `zones` zones that takes as many minutes. */
static void write_star(int zones, double trips)
{
    FILE *links = fopen("net.tntp", "w");
    FILE *table = fopen("trips.tntp", "w");
    fputs("Origin 1000\n", table);
    for (int zone = 1; zone <= zones; zone++) {
        fprintf(links, "1000 %d 1800 1 %d\n", zone, zone);
        fprintf(table, "%d : %g;\n", zone, zone % 2 ? trips : 2 * trips);
    }
    fclose(links);
    fclose(table);
}

START_TEST(a_node_with_hundreds_of_exits_sends_each_car_its_own_way)
{
    write_star(600, 1);
    run(FILES CSV);
    struct road_table roads;
    read_roads(&roads);
    ck_assert_int_eq(roads.count, 600);
    for (int i = 0; i < roads.count; i++)
        ck_assert_double_eq(roads.rows[i].flow, 1 + i % 2);
}

START_TEST(fractional_demand_is_rounded_without_bias)
{
    enum { SEEDS = 120, PAIRS = 6 };
    write_star(PAIRS, 0.6);
    double cars[PAIRS] = {0};
    for (int seed = 0; seed < SEEDS; seed++) {
        const weft_value *result = run(FILES CSV "seed=%d traffic.demand_scale=0.5", seed);
        ck_assert_double_eq_tol(real_at(result, "model.trips_finished"), 2.7, 1);
        struct road_table roads;
        read_roads(&roads);
        for (int i = 0; i < PAIRS; i++)
            cars[i] += roads.rows[i].flow;
    }
    for (int i = 0; i < PAIRS; i++) {
        double chance = i % 2 ? 0.6 : 0.3;
        ck_assert_double_eq_tol(cars[i], SEEDS * chance, 3.5 * sqrt(SEEDS * chance * (1 - chance)));
    }
}

START_TEST(each_pairs_cars_are_spread_over_the_period)
{
    write_star(2, 2000);
    run(FILES CSV "traffic.congestion=false traffic.time_unit=1ms end_time=15min");
    struct road_table roads;
    read_roads(&roads);
    assert_near(roads.rows[0].flow, 500, 0.08);
    assert_near(roads.rows[1].flow, 2 * roads.rows[0].flow, 0.02);
}

void add_route_tests(TCase *tests)
{
    tcase_add_loop_test(tests, without_congestion_the_mean_trip_is_the_weighted_shortest_path, 0,
                        8);
    tcase_add_loop_test(tests, no_car_is_lost_at_any_node_and_all_delay_is_accounted_for, 0, 3);
    tcase_add_loop_test(tests, time_warp_gives_the_sequential_answer_on_a_jammed_network, 1, 5);
    tcase_add_test(tests, a_node_with_hundreds_of_exits_sends_each_car_its_own_way);
    tcase_add_test(tests, fractional_demand_is_rounded_without_bias);
    tcase_add_test(tests, each_pairs_cars_are_spread_over_the_period);
}
