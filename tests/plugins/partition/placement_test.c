#include "config.h"
#include "tests/support/support.h"

#include <signal.h>
#include <stdlib.h>

/* Pipelines whose inner links are 1 to 4 ticks long, and whose edges are 100. */
static const weft_value *place_ring(const char *settings)
{
    return run("model=pipelines pipelines.delay=1 pipelines.edge=100 end_time=200 sync=ctw "
               "schedule.seed=1 %s",
               settings);
}

/* How many LPs each worker has, such as "10 5". */
static const char *shares(const weft_value *result)
{
    const weft_value *workers = weft_value_find(result, "workers");
    const char *list = "";
    for (size_t i = 0; i < weft_value_count(workers); i++)
        list =
            text("%s%s%d", list, i ? " " : "", (int)integer_at(weft_value_at(workers, i), "lps"));
    return list;
}

START_TEST(each_plain_placement_deals_out_lps_in_its_own_way)
{
    static const struct {
        const char *settings;
        const char *shares;
        int lookahead;
    } cases[] = {
        {"partition=model", "10 5", 100},
        {"partition=block", "7 8", 2},
        {"partition=block pipelines.heavy=2", "5 10", 100},
        {"partition=cyclic", "8 7", 1},
    };
    for (int i = 0; i < COUNT(cases); i++) {
        const weft_value *result =
            place_ring(text("workers=2 pipelines.count=3 %s", cases[i].settings));
        ck_assert_str_eq(shares(result), cases[i].shares);
        ck_assert_int_eq(integer_at(result, "sync.lookahead.ticks"), cases[i].lookahead);
    }
}

static void assert_zero_delay_links_stay_inside(const char *partition)
{
    const weft_value *result =
        place_ring(text("workers=4 pipelines.delay=0 partition=%s", partition));
    ck_assert_str_eq(shares(result), "5 5 5 5");
    ck_assert_int_eq(integer_at(result, "sync.lookahead.ticks"), 100);
}

START_TEST(the_ends_of_a_zero_delay_link_stay_together)
{
    assert_zero_delay_links_stay_inside("block");
    assert_zero_delay_links_stay_inside("cyclic");
#ifdef HAVE_METIS
    assert_zero_delay_links_stay_inside("metis");
#endif
}

START_TEST(links_that_tie_all_lps_together_are_refused_by_name)
{
    const char *error = run_error(WEFT_BAD_INPUT, "model=pipelines pipelines.delay=0 "
                                                  "pipelines.edge=0 sync=cmb workers=2");
    assert_contains(error, "LP 18 to LP 19");
    assert_contains(error, "timewarp");
}

#ifdef HAVE_METIS
/* An exact balance would cut a pipeline, as blocks do. */
START_TEST(metis_cuts_the_long_links)
{
    const char *ring = "workers=2 pipelines.count=41";
    ck_assert_int_lt(
        integer_at(place_ring(text("%s partition=block", ring)), "sync.lookahead.ticks"), 5);
    ck_assert_int_eq(
        integer_at(place_ring(text("%s partition=metis", ring)), "sync.lookahead.ticks"), 100);
}

START_TEST(metis_balances_weights)
{
    const char *found = shares(place_ring("workers=2 partition=metis pipelines.heavy=3"));
    ck_assert_msg(strcmp(found, "5 15") == 0 || strcmp(found, "15 5") == 0, "%s", found);
}

START_TEST(metis_balances_any_number_of_workers_and_repeats_itself)
{
    const char *settings = "model=tangle tangle.lps=700 tangle.life=2 sync=ctw workers=7 "
                           "partition=metis schedule.seed=1";
    const weft_value *result = run("%s", settings);
    const weft_value *workers = weft_value_find(result, "workers");
    for (size_t i = 0; i < 7; i++)
        ck_assert_int_le(integer_at(weft_value_at(workers, i), "lps"), 106);
    const weft_value *again = run("%s", settings);
    ck_assert_str_eq(shares(again), shares(result));
    ck_assert_int_eq(integer_at(again, "events.remote"), integer_at(result, "events.remote"));
}

START_TEST(metis_takes_odd_graphs_and_prints_nothing)
{
    static const char *const cases[][2] = {
        {"tangle --set workers=1", "one worker"},
        {"tangle --set workers=9 --set tangle.lps=4", "more workers than LPs"},
        {"tangle --set workers=3 --set tangle.links=0", "no links"},
        {"phold --set workers=3 --set phold.lps=9", "all to all"},
        {"pipelines --set workers=12 --set pipelines.heavy=1e9", "a few heavy LPs"},
        {"pipelines --set workers=2 --set pipelines.count=1 --set pipelines.heavy=0", "no weight"},
    };
    write_file("a.cfg", "sync = \"ctw\"; partition = \"metis\"; end_time = 3;\n");
    struct outcome outcome = shell("weft run a.cfg --json --quiet --set model=%s", cases[_i][0]);
    ck_assert_msg(outcome.status == 0 && outcome.json && !*outcome.err, "%s: %s", cases[_i][1],
                  outcome.err);
}

static void ignore(int number, siginfo_t *information, void *context)
{
    (void)number, (void)information, (void)context;
}

START_TEST(metis_leaves_the_hosts_generator_and_handlers_alone)
{
    srandom(5);
    long first = random();
    srandom(5);
    struct sigaction action = {.sa_sigaction = ignore, .sa_flags = SA_SIGINFO};
    sigaction(SIGTERM, &action, NULL);
    place_ring("workers=2 partition=metis");
    ck_assert_int_eq(random(), first);
    sigaction(SIGTERM, NULL, &action);
    ck_assert(action.sa_sigaction == ignore && action.sa_flags & SA_SIGINFO);
}
#endif

void add_tests(TCase *tests)
{
    tcase_add_test(tests, each_plain_placement_deals_out_lps_in_its_own_way);
    tcase_add_test(tests, the_ends_of_a_zero_delay_link_stay_together);
    tcase_add_test(tests, links_that_tie_all_lps_together_are_refused_by_name);
#ifdef HAVE_METIS
    tcase_add_test(tests, metis_cuts_the_long_links);
    tcase_add_test(tests, metis_balances_weights);
    tcase_add_test(tests, metis_balances_any_number_of_workers_and_repeats_itself);
    tcase_add_loop_test(tests, metis_takes_odd_graphs_and_prints_nothing, 0, 6);
    tcase_add_test(tests, metis_leaves_the_hosts_generator_and_handlers_alone);
#endif
}
