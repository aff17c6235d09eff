#include "tests/support/example.h"

/* 9 groups and 72 terminals. */
#define SMALL "terminals_per_router=2 routers_per_group=4 global_links=2 "
/* Two groups of one router, each with one terminal. */
#define PAIR "terminals_per_router=1 routers_per_group=1 global_links=1 "
#define TIGHT "terminal_buffer=1 local_buffer=1 global_buffer=1 "

static const double packet_ns = 512 * 8 / 200.0;
static const char *const routings[] = {"minimal", "valiant", "ugal"};
static const char *const patterns[] = {"uniform", "worst", "transpose", "neighbor"};

static const weft_value *dragonfly(const char *options)
{
    return run("%s", example("dragonfly", options));
}

static void assert_drained(const weft_value *result)
{
    ck_assert_str_eq(text_at(result, "status"), "drained");
    ck_assert_int_gt(integer_at(result, "model.injected"), 0);
    ck_assert_int_eq(integer_at(result, "model.delivered"), integer_at(result, "model.injected"));
}

/* Of the other 1,055 terminals, 28 are one local hop away. For 1,024 the way is a global
 * hop, and at each end 7 routers in 8 need a local one. */
START_TEST(minimal_routing_takes_the_shortest_ways)
{
    const weft_value *result = dragonfly("load=0.2");
    assert_drained(result);
    ck_assert_int_eq(integer_at(result, "model.terminals"), 1056);
    assert_near(result, "model.mean_hops", 2.696, 0.002);
    assert_near(result, "model.throughput", 0.2, 0.02);
    assert_near(result, "model.link_use.terminal", 0.2, 0.02);
    assert_near(result, "model.link_use.global", 0.2 * 1024 / 1055, 0.02);
    assert_near(result, "model.link_use.local", 0.2 * 32 * (28 + 1024 * 1.75) / 1055 / 56, 0.02);
}
END_TEST

static const struct {
    const char *options;
    double least, most;
} saturation[] = {
    {"load=0.9", 0.8, 0.9},
    {"load=0.2 pattern=worst", 0.99 / 32, 1.01 / 32},
    {"load=0.6 pattern=worst routing=valiant", 0.35, 0.5},
    {"load=0.6 pattern=worst routing=ugal", 0.25, 0.52},
};

START_TEST(throughput_is_that_of_the_literature)
{
    const weft_value *result =
        dragonfly(text("%s warmup=3us .end_time=6us", saturation[_i].options));
    ck_assert_double_ge(real_at(result, "model.throughput"), saturation[_i].least);
    ck_assert_double_le(real_at(result, "model.throughput"), saturation[_i].most);
}
END_TEST

/* A detour is two global hops, with a local one at each end for 3 routers in 4. In the middle
 * group the two exits are adjacent, and 3 of the 7 such pairs are on different routers. */
START_TEST(valiant_goes_by_a_third_group)
{
    const weft_value *result =
        dragonfly(SMALL "pattern=worst routing=valiant load=0.3 packets=400");
    assert_near(result, "model.mean_hops", 2 + 2 * 0.75 + 3.0 / 7, 0.005);
}
END_TEST

START_TEST(ugal_takes_no_detour_in_an_idle_network)
{
    const weft_value *result = dragonfly(SMALL "pattern=worst routing=ugal load=0.01 packets=200");
    assert_near(result, "model.mean_hops", 1 + 2 * 0.75, 0.01);
}
END_TEST

START_TEST(an_idle_network_takes_the_sum_of_its_delays)
{
    const weft_value *result = dragonfly(SMALL "load=0.001 packets=100");
    double same_router = 10 + 50 + 10 + packet_ns;
    double longest = same_router + (30 + 50) + (300 + 50) + (30 + 50);
    assert_near(result, "model.latency_ns.min", same_router, 1e-9);
    assert_near(result, "model.latency_ns.p90", longest, 0.005);
}
END_TEST

/* Each terminal has its target to itself, so packets wait only at their source. */
START_TEST(a_terminal_is_an_md1_queue)
{
    const weft_value *result = dragonfly(SMALL "pattern=neighbor load=0.7 packets=3000");
    double wait =
        real_at(result, "model.latency_ns.mean") - real_at(result, "model.latency_ns.min");
    double expected = 0.7 / (2 * (1 - 0.7)) * packet_ns;
    ck_assert_double_eq_tol(wait, expected, 0.04 * expected);
    ck_assert_double_eq(real_at(result, "model.mean_hops"), 0);
}
END_TEST

/* A credit's round trip is the link both ways, a router, and the packet's way out of it. */
START_TEST(a_link_carries_one_buffer_per_round_trip)
{
    const weft_value *result = dragonfly(PAIR "load=1 global_buffer=8 inject_time=300us");
    assert_near(result, "model.throughput", 8 * packet_ns / (2 * 300 + 50 + packet_ns), 0.005);
    result = dragonfly(PAIR "load=1 terminal_buffer=2 inject_time=300us");
    assert_near(result, "model.throughput", 2 * packet_ns / (2 * 10 + 50 + packet_ns), 0.005);
}
END_TEST

START_TEST(a_slow_link_sets_the_pace)
{
    const weft_value *result = dragonfly(PAIR "load=0.9 global_bandwidth=50 inject_time=300us");
    assert_near(result, "model.throughput", 0.25, 0.005);
    assert_near(result, "model.link_use.global", 1.0, 0.005);
    /* No packet can arrive before its tail has crossed the slow link. */
    result = dragonfly(PAIR "load=0.001 global_bandwidth=50 packets=20");
    assert_near(result, "model.latency_ns.min", 10 + 50 + 300 + 50 + 10 + 4 * packet_ns, 1e-9);
}
END_TEST

/* Three groups of 8 terminals have 4 links between each two. */
START_TEST(fewer_groups_share_parallel_links)
{
    const weft_value *result = dragonfly(SMALL "groups=3 pattern=worst load=0.7 inject_time=50us");
    assert_drained(result);
    assert_near(result, "model.throughput", 4.0 / 8, 0.02);
}
END_TEST

/* Buffers of one packet, full everywhere, are where a cycle of waiting would show. */
START_TEST(every_packet_arrives_with_the_smallest_buffers)
{
    const weft_value *result =
        dragonfly(text(SMALL TIGHT "load=1 packets=100 routing=%s pattern=%s", routings[_i % 3],
                       patterns[_i / 3]));
    assert_drained(result);
    ck_assert_int_eq(integer_at(result, "model.delivered"), 72 * 100);
}
END_TEST

/* With turns taken at each router, the terminals beside the one busy link would get twice
 * as much of it as the others. */
START_TEST(no_flow_starves_at_a_saturated_link)
{
    const weft_value *result = dragonfly(SMALL "pattern=worst load=0.25 inject_time=200us");
    assert_drained(result);
    double fair_share = 140e3 / packet_ns / 8;
    assert_near(result, "model.sent_per_terminal.min", fair_share, 0.15);
    assert_near(result, "model.sent_per_terminal.max", fair_share, 0.15);
}
END_TEST

static const char *const networks[] = {
    SMALL "pattern=worst routing=ugal local_buffer=2 global_buffer=8",
    SMALL "pattern=transpose routing=valiant groups=4 local_bandwidth=70 terminal_bandwidth=300",
    SMALL TIGHT "router_delay=0 terminal_latency=0 local_latency=0",
    "global_links=0 routing=valiant",
    "global_links=0 routers_per_group=1",
    PAIR "routing=ugal",
};

START_TEST(every_protocol_delivers_the_same_packets)
{
    const char *settings =
        example("dragonfly", text("%s load=0.9 packets=%d", networks[_i], _i < 4 ? 40 : 200));
    assert_drained(run("%s", settings));
    assert_one_answer(settings, _i + 1);
}
END_TEST

static const char *const refusals[][2] = {
    {"groups=34", "at most 33 groups"},
    {"global_links=0 pattern=worst", "single group"},
    {"global_links=0 routers_per_group=1 terminals_per_router=1", "single terminal"},
    {"terminals_per_router=1 pattern=neighbor", "at least 2 terminals_per_router"},
    {PAIR "pattern=transpose", "only one row"},
    {"routers_per_group=256 global_links=128", "the limit is"},
    {"warmup=10us", "injection ends at 10000 ns"},
    {"load=0 packets=1", "at a load of 0"},
};

START_TEST(a_network_that_cannot_work_is_refused)
{
    assert_contains(run_error(WEFT_BAD_INPUT, "%s", example("dragonfly", refusals[_i][0])),
                    refusals[_i][1]);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, minimal_routing_takes_the_shortest_ways);
    tcase_add_loop_test(tests, throughput_is_that_of_the_literature, 0, COUNT(saturation));
    tcase_add_test(tests, valiant_goes_by_a_third_group);
    tcase_add_test(tests, ugal_takes_no_detour_in_an_idle_network);
    tcase_add_test(tests, an_idle_network_takes_the_sum_of_its_delays);
    tcase_add_test(tests, a_terminal_is_an_md1_queue);
    tcase_add_test(tests, a_link_carries_one_buffer_per_round_trip);
    tcase_add_test(tests, a_slow_link_sets_the_pace);
    tcase_add_test(tests, fewer_groups_share_parallel_links);
    tcase_add_loop_test(tests, every_packet_arrives_with_the_smallest_buffers, 0,
                        COUNT(routings) * COUNT(patterns));
    tcase_add_test(tests, no_flow_starves_at_a_saturated_link);
    tcase_add_loop_test(tests, every_protocol_delivers_the_same_packets, 0, COUNT(networks));
    tcase_add_loop_test(tests, a_network_that_cannot_work_is_refused, 0, COUNT(refusals));
}
