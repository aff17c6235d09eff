/* Chosen interleavings, played to real plugins by mock workers. */
#include "plugins/gvt/lbebt/messages.h"
#include "tests/plugins/gvt/mock.h"
#include "tests/plugins/gvt/suite.h"

#include <weft/toolkit/tree.h>

enum { P, Q };
static const struct mock_option defaults[] = {{0}};
static const struct mock_option buckets_of_ten[] = {{"bucket_size", 10}, {0}};

static void set_minima(struct mock *mock, weft_time p, weft_time q)
{
    mock->workers[P].minimum = p;
    mock->workers[Q].minimum = q;
}

static void expect_published(const struct mock *mock, weft_time gvt)
{
    for (uint32_t i = 0; i < mock->setup.workers; i++)
        ck_assert_int_eq(mock->workers[i].published, gvt);
}

static void expect_report(const struct mock *mock, uint32_t from, weft_time lvt, weft_time mts,
                          uint32_t transient)
{
    struct report report = {0};
    for (int i = 0; i < mock->sent; i++)
        if (mock->letters[i].from == from && mock->letters[i].data[0] == REPORT)
            memcpy(&report, mock->letters[i].data, sizeof report);
    ck_assert_int_eq(report.lvt, lvt);
    ck_assert_int_eq(report.mts, mts);
    ck_assert_uint_eq(report.transient[report.bulk % TAGS], transient);
}

/* Section 3.2 of the LB-EBT paper, in tenths. Times that its text does not give are made up. */
START_TEST(the_worked_example_of_lbebt_gives_3_3)
{
    enum { P1, P2, P3, P4 };
    struct mock *mock = mock_open("lbebt", 4, (const struct mock_option[]){{"bulk_size", 5}, {0}});
    mock_receive(mock, P4, mock_send(mock, P2, 38));
    mock_receive(mock, P4, mock_send(mock, P1, 45));
    mock_receive(mock, P2, mock_send(mock, P4, 68));
    mock_receive(mock, P3, mock_send(mock, P4, 70));
    mock_send(mock, P4, 75);
    mock_send(mock, P2, 61);
    weft_event earliest = mock_send(mock, P3, 33);
    static const weft_time lvts[] = {47, 42, 55, 52};
    for (int i = P1; i <= P4; i++)
        mock->workers[i].minimum = lvts[i];

    mock_step(mock, P4, 5);
    mock_settle(mock);
    expect_report(mock, P4, 52, 68, 1);
    expect_report(mock, P2, 42, 38, 2);
    expect_published(mock, 33);

    /* The first bulk's MTS counts in later rounds, until all its events have arrived. */
    mock_receive(mock, P1, earliest);
    mock->workers[P1].minimum = 47;
    mock_step(mock, P1, 5);
    mock_settle(mock);
    expect_published(mock, 33);
    mock_close(mock);
}
END_TEST

START_TEST(lbebt_bounds_its_open_rounds_and_then_catches_up)
{
    struct mock *mock = mock_open("lbebt", 2, (const struct mock_option[]){{"bulk_size", 1}, {0}});
    set_minima(mock, 5, 7);
    for (int i = 0; i < 1000; i++)
        mock_step(mock, Q, 1);
    ck_assert_int_eq(mock->sent, 8);
    set_minima(mock, 9, 8);
    mock_settle(mock);
    expect_published(mock, 8);
    mock_close(mock);
}
END_TEST

START_TEST(the_leaves_are_the_workers_without_children)
{
    for (uint32_t workers = 1; workers < 30; workers++)
        for (uint32_t fanout = 1; fanout < 32; fanout++)
            for (uint32_t i = 0; i < workers; i++)
                if ((i >= weft_tree_first_leaf(workers, fanout)) !=
                    (weft_tree_of(i, workers, fanout).children == 0))
                    ck_abort_msg("worker %u of %u, with a fanout of %u", i, workers, fanout);
}
END_TEST

/* Both have passed the first bucket, with m1 on its way from Q. After `moment` control
 * messages, P gets m1, rolls back, and sends m2 and m3; Q handles m2. m3 stays in flight.
 * Gives the GVT that comes of it. */
static weft_time race(const char *plugin, int moment)
{
    struct mock *mock = mock_open(plugin, 2, buckets_of_ten);
    set_minima(mock, 15, 15);
    weft_event m1 = mock_send(mock, Q, 5);
    mock_urge(mock, Q);
    mock_step(mock, P, 0);
    for (int i = 0; i < moment; i++)
        if (!mock_deliver(mock))
            mock_urge(mock, P);
    mock_receive(mock, P, m1);
    mock_receive(mock, Q, mock_send(mock, P, 6));
    mock_send(mock, P, 7);
    set_minima(mock, 15, 15);
    mock_settle(mock);
    weft_time gvt = mock->workers[P].published;
    mock_close(mock);
    return gvt;
}

static weft_time highest_after_race(const char *plugin)
{
    weft_time highest = 0;
    for (int moment = 0; moment < 16; moment++)
        highest = weft_time_max(highest, race(plugin, moment));
    return highest;
}

START_TEST(one_events_receipt_does_not_hide_another_in_flight)
{
    ck_assert_int_eq(highest_after_race("as_printed"), 10);
    ck_assert_int_le(highest_after_race("bucketed"), 7);
    ck_assert_int_le(highest_after_race("lbebt"), 7);
    ck_assert_int_le(highest_after_race("mattern"), 7);
}
END_TEST

START_TEST(bucketed_publishes_edges_unless_urged)
{
    struct mock *mock = mock_open("bucketed", 2, buckets_of_ten);
    set_minima(mock, 9, 1000);
    mock_settle(mock);
    ck_assert_int_eq(mock->workers[P].published, 0);

    weft_event late = mock_send(mock, P, 25);
    set_minima(mock, 47, 1000);
    mock_settle(mock);
    expect_published(mock, 20);
    mock_receive(mock, Q, late);
    set_minima(mock, 47, 1000);
    mock_settle(mock);
    expect_published(mock, 40);
    mock_urge(mock, Q);
    mock_settle(mock);
    expect_published(mock, 47);

    set_minima(mock, WEFT_TIME_MAX, WEFT_NEVER);
    mock_settle(mock);
    expect_published(mock, WEFT_TIME_MAX / 10 * 10);
    mock_close(mock);
}
END_TEST

START_TEST(a_held_event_meets_its_anti_event_or_leaves_at_the_next_gvt)
{
    struct mock *mock = mock_open(
        "bucketed", 2, (const struct mock_option[]){{"bucket_size", 10}, {"throttle", 2}, {0}});
    /* The serials wrap on the way. */
    mock_offer(mock, P, (weft_event){.time = 29, .serial = UINT32_MAX - 1}, WEFT_PASS);
    weft_event doomed =
        mock_offer(mock, P, (weft_event){.time = 30, .serial = UINT32_MAX}, WEFT_HOLD);
    weft_event sound = mock_offer(mock, P, (weft_event){.time = 90, .serial = 0}, WEFT_HOLD);
    doomed.flags = sound.flags = WEFT_EVENT_ANTI;
    mock_offer(mock, P, doomed, WEFT_ANNIHILATE);
    mock_settle(mock);
    ck_assert_int_eq(mock->workers[P].released, 0);

    set_minima(mock, 12, 12);
    mock_settle(mock);
    expect_published(mock, 10);
    ck_assert_int_eq(mock->workers[P].released, 1);
    mock_offer(mock, P, sound, WEFT_PASS);
    mock_close(mock);
}
END_TEST

START_TEST(blocking_stops_all_until_it_has_the_exact_gvt)
{
    struct mock *mock = mock_open("blocking", 2, defaults);
    set_minima(mock, 40, 50);
    weft_event event = mock_send(mock, P, 33);
    mock_urge(mock, Q);
    mock_settle(mock);
    expect_published(mock, 0);
    ck_assert(mock->workers[P].cap == 0 && mock->workers[Q].cap == 0);
    mock_receive(mock, Q, event);
    mock_settle(mock);
    expect_published(mock, 33);
    ck_assert(mock->workers[P].cap > 0 && mock->workers[Q].cap > 0);
    mock_close(mock);
}
END_TEST

START_TEST(an_urgent_request_during_a_round_gets_a_later_one)
{
    static const char *const with_messages[] = {"mattern", "blocking", "lbebt", "bucketed"};
    for (int moment = 0; moment < 4; moment++) {
        struct mock *mock = mock_open(with_messages[_i], 2, buckets_of_ten);
        set_minima(mock, 9, 3);
        mock_urge(mock, P);
        for (int i = 0; i < moment; i++)
            mock_deliver(mock);
        set_minima(mock, 9, 7);
        mock_urge(mock, Q);
        mock_settle(mock);
        expect_published(mock, 7);
        mock_close(mock);
    }
}
END_TEST

void add_directed_tests(TCase *tests)
{
    tcase_add_test(tests, the_worked_example_of_lbebt_gives_3_3);
    tcase_add_test(tests, lbebt_bounds_its_open_rounds_and_then_catches_up);
    tcase_add_test(tests, the_leaves_are_the_workers_without_children);
    tcase_add_test(tests, one_events_receipt_does_not_hide_another_in_flight);
    tcase_add_test(tests, bucketed_publishes_edges_unless_urged);
    tcase_add_test(tests, a_held_event_meets_its_anti_event_or_leaves_at_the_next_gvt);
    tcase_add_test(tests, blocking_stops_all_until_it_has_the_exact_gvt);
    tcase_add_loop_test(tests, an_urgent_request_during_a_round_gets_a_later_one, 0, 4);
}
