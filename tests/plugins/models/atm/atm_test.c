#include "tests/support/example.h"

#include <math.h>

static const double slot_us = 53 * 8 / 149.76;

static const weft_value *atm(const char *options)
{
    return run("%s", example("atm", options));
}

static void assert_cells_add_up(const weft_value *result)
{
    ck_assert_int_eq(integer_at(result, "model.cells.in"),
                     integer_at(result, "model.cells.out") +
                         integer_at(result, "model.cells.lost") +
                         integer_at(result, "model.cells.inside"));
}

/* The classic limits of head-of-line blocking under uniform traffic. */
static const struct {
    int ports;
    double throughput;
} saturation[] = {{1, 1}, {2, 0.75}, {4, 0.655}, {8, 0.618}};

START_TEST(saturated_input_queues_block_as_theory_says)
{
    const weft_value *result = atm(text(
        "traffic=bernoulli queueing=input load=1 ports=%d .end_time=100ms", saturation[_i].ports));
    assert_near(result, "model.throughput", saturation[_i].throughput, 0.01);
    assert_cells_add_up(result);
}
END_TEST

static const struct {
    int ports;
    double load;
} output_loads[] = {{16, 0.8}, {2, 0.5}};

START_TEST(output_queues_wait_as_theory_says)
{
    double ports = output_loads[_i].ports;
    double load = output_loads[_i].load;
    const weft_value *result = atm(text("traffic=bernoulli ports=%g load=%g", ports, load));
    double wait = (ports - 1) / ports * load / (2 * (1 - load));
    assert_near(result, "model.mean_wait_slots", wait, 0.03);
    assert_near(result, "model.cell_delay_us.mean", (wait + 2) * slot_us, 0.03);
    assert_near(result, "model.cell_delay_us.min", 2 * slot_us, 1e-6);
    assert_near(result, "model.throughput", load, 0.01);
    ck_assert_int_eq(integer_at(result, "model.cells.lost"), 0);
}
END_TEST

START_TEST(input_queues_lose_nothing_below_saturation)
{
    const weft_value *result =
        atm("traffic=bernoulli queueing=input ports=4 load=0.64 .end_time=100ms");
    assert_near(result, "model.throughput", 0.64, 0.01);
    ck_assert_int_eq(integer_at(result, "model.cells.lost"), 0);
}
END_TEST

enum { CHAIN_PORTS = 4, LARGEST_BUFFER = 6 };

/* From the Markov chain of the cells that an output holds at the start of a slot. */
static double chain_loss(int buffer, double load)
{
    double arrive[CHAIN_PORTS + 1] = {pow(1 - load / CHAIN_PORTS, CHAIN_PORTS)};
    for (int k = 1; k <= CHAIN_PORTS; k++)
        arrive[k] = arrive[k - 1] * (CHAIN_PORTS - k + 1) / k * load / (CHAIN_PORTS - load);
    double holds[LARGEST_BUFFER] = {1};
    for (int step = 0; step < 1000; step++) {
        double next[LARGEST_BUFFER] = {0};
        for (int held = 0; held < buffer; held++)
            for (int k = 0; k <= CHAIN_PORTS; k++)
                next[(int)fmax(fmin(held + k, buffer) - 1, 0)] += holds[held] * arrive[k];
        memcpy(holds, next, sizeof holds);
    }
    return 1 - (1 - holds[0] * arrive[0]) / load;
}

START_TEST(small_output_buffers_lose_what_the_markov_chain_does)
{
    const int buffers[] = {1, 3, LARGEST_BUFFER};
    const weft_value *result =
        atm(text("traffic=bernoulli ports=%d load=0.95 buffer=%d", CHAIN_PORTS, buffers[_i]));
    assert_near(result, "model.cell_loss", chain_loss(buffers[_i], 0.95), 0.04);
    assert_near(result, "model.cell_delay_us.max", (buffers[_i] + 1) * slot_us, 1e-6);
}
END_TEST

static const struct {
    int request_bytes, reply_bytes, cells, packets;
} exchanges[] = {
    {40, 40, 1 + 1, 2},
    {41, 88, 2 + 2, 2},
    {89, 1500, 3 + 32, 2},
    {200, 3001, 5 + 32 + 32 + 1, 4},
};

START_TEST(packets_are_cut_into_aal5_cells)
{
    const weft_value *result =
        atm(text("reply_sizes=fixed request_bytes=%d reply_bytes=%d load=0.2 duration=10ms",
                 exchanges[_i].request_bytes, exchanges[_i].reply_bytes));
    int64_t requests = integer_at(result, "model.requests.made");
    ck_assert_int_gt(requests, 100);
    ck_assert_int_eq(integer_at(result, "model.requests.answered"), requests);
    ck_assert_int_eq(integer_at(result, "model.cells.out"), requests * exchanges[_i].cells);
    ck_assert_int_eq(integer_at(result, "model.packets.delivered"),
                     requests * exchanges[_i].packets);
}
END_TEST

START_TEST(ip_traffic_offers_the_load)
{
    const char *const sizes[] = {"reply_sizes=fixed", "reply_bytes=300 mtu=200"};
    const weft_value *result = atm(text("%s load=0.5 warmup=5ms .end_time=150ms", sizes[_i]));
    assert_near(result, "model.throughput", 0.5, 0.03);
}
END_TEST

/* Each way is two networks, two lines and three slots, and up to one more slot to align. */
START_TEST(an_idle_switch_answers_in_the_sum_of_its_delays)
{
    const weft_value *result = atm("reply_sizes=fixed request_bytes=40 reply_bytes=40 load=0.001");
    double least = 2 * (2 * 15 + 2 * 5 + 3 * slot_us) + 10;
    ck_assert_double_ge(real_at(result, "model.response_time_us.min"), least);
    ck_assert_double_le(real_at(result, "model.response_time_us.p99"), least + 2 * slot_us);
}
END_TEST

static const char *const lossy[] = {
    "buffer=64",
    "buffer=64 discard=partial",
    "buffer=64 discard=early",
    "buffer=64 queueing=input",
    "buffer=64 queueing=input discard=early",
    "buffer=64 router_buffer=100",
    "buffer=2 traffic=bernoulli",
    "buffer=2 traffic=bernoulli queueing=input",
};

START_TEST(cells_in_are_cells_out_lost_or_inside)
{
    const weft_value *cut = atm(text("%s .end_time=5ms", lossy[_i]));
    ck_assert_int_gt(integer_at(cut, "model.cells.lost"), 0);
    ck_assert_int_gt(integer_at(cut, "model.cells.inside"), 0);
    assert_cells_add_up(cut);

    const weft_value *drained = atm(text("%s duration=5ms", lossy[_i]));
    ck_assert_str_eq(text_at(drained, "status"), "drained");
    ck_assert_int_eq(integer_at(drained, "model.cells.inside"), 0);
    assert_cells_add_up(drained);
}
END_TEST

/* Losses are counted where a cell is dropped, and deliveries where packets are reassembled. */
START_TEST(a_packet_arrives_unless_it_loses_a_cell)
{
    const weft_value *result = atm(text("%s duration=10ms", lossy[_i]));
    int64_t sent = integer_at(result, "model.packets.sent");
    int64_t lost = integer_at(result, "model.packets.lost_in_switch") +
                   integer_at(result, "model.packets.lost_in_routers");
    ck_assert_int_gt(lost, 0);
    ck_assert_int_eq(integer_at(result, "model.packets.delivered"), sent - lost);
    assert_near(result, "model.packet_loss", (double)lost / (double)sent, 1e-9);
    int64_t unanswered =
        integer_at(result, "model.requests.made") - integer_at(result, "model.requests.answered");
    ck_assert(unanswered > 0 && unanswered <= lost);
}
END_TEST

/* With packets of one size, the cells of delivered packets are known. */
static double useful_share(const char *discard)
{
    const weft_value *result = atm(text("request_bytes=1500 reply_bytes=1500 reply_sizes=fixed "
                                        "load=0.95 buffer=128 early_threshold=0.4 duration=20ms "
                                        "discard=%s",
                                        discard));
    return 32 * real_at(result, "model.packets.delivered") / real_at(result, "model.cells.out");
}

START_TEST(discarding_by_the_packet_wastes_less_of_the_line)
{
    double partial = useful_share("partial");
    double early = useful_share("early");
    ck_assert_double_lt(useful_share("tail"), partial);
    ck_assert_double_lt(partial, early);
    ck_assert(early > 0.98 && early <= 1);
}
END_TEST

START_TEST(every_protocol_switches_the_same_cells)
{
    assert_one_answer(example("atm", text("%s .end_time=2ms", lossy[_i])), _i + 1);
}
END_TEST

START_TEST(accumulation_needs_a_tenth_of_the_cycles_of_ctw)
{
    const char *settings = example("atm", ".end_time=10ms .workers=4");
    const weft_value *windows = run("%s sync=ctw", settings);
    const weft_value *accumulated = run("%s sync=accumulation", settings);
    assert_same_answer(windows, accumulated);
    ck_assert_double_gt(real_at(accumulated, "sync.cycles"), 0);
    ck_assert_double_le(10 * real_at(accumulated, "sync.cycles"), real_at(windows, "sync.cycles"));
}
END_TEST

START_TEST(the_smallest_switches_run)
{
    const char *const sizes[] = {"ports=1", "ports=2 queueing=input", "ports=3 boards=1",
                                 "ports=2 line_delay=0 network_delay=0 service_time=0"};
    assert_one_answer(example("atm", text("%s .end_time=5ms", sizes[_i])), _i + 1);
}
END_TEST

START_TEST(a_switch_with_no_load_drains_at_once)
{
    const weft_value *result = atm(_i ? "load=0 traffic=bernoulli" : "load=0");
    ck_assert_int_eq(integer_at(result, "events.committed"), 0);
}
END_TEST

static const char *const refusals[][2] = {
    {"request_bytes=2000", "request_bytes is 2000 and mtu is 1500"},
    {"router_buffer=31", "32 cells"},
    {"warmup=2ms duration=1ms", "warmup must be shorter"},
};

START_TEST(options_that_contradict_are_refused)
{
    assert_contains(run_error(WEFT_BAD_INPUT, "%s", example("atm", refusals[_i][0])),
                    refusals[_i][1]);
}
END_TEST

void add_tests(TCase *tests)
{
    enum { LOSSY_IP = COUNT(lossy) - 2 };
    tcase_add_loop_test(tests, saturated_input_queues_block_as_theory_says, 0, COUNT(saturation));
    tcase_add_loop_test(tests, output_queues_wait_as_theory_says, 0, COUNT(output_loads));
    tcase_add_test(tests, input_queues_lose_nothing_below_saturation);
    tcase_add_loop_test(tests, small_output_buffers_lose_what_the_markov_chain_does, 0, 3);
    tcase_add_loop_test(tests, packets_are_cut_into_aal5_cells, 0, COUNT(exchanges));
    tcase_add_loop_test(tests, ip_traffic_offers_the_load, 0, 2);
    tcase_add_test(tests, an_idle_switch_answers_in_the_sum_of_its_delays);
    tcase_add_loop_test(tests, cells_in_are_cells_out_lost_or_inside, 0, COUNT(lossy));
    tcase_add_loop_test(tests, a_packet_arrives_unless_it_loses_a_cell, 0, LOSSY_IP);
    tcase_add_test(tests, discarding_by_the_packet_wastes_less_of_the_line);
    tcase_add_loop_test(tests, every_protocol_switches_the_same_cells, 0, COUNT(lossy));
    tcase_add_test(tests, accumulation_needs_a_tenth_of_the_cycles_of_ctw);
    tcase_add_loop_test(tests, the_smallest_switches_run, 0, 4);
    tcase_add_loop_test(tests, a_switch_with_no_load_drains_at_once, 0, 2);
    tcase_add_loop_test(tests, options_that_contradict_are_refused, 0, COUNT(refusals));
}
