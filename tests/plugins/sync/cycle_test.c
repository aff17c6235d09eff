/* Lemeire and Dirkx's claims about the length of a cycle, on a busy ring of pipelines. */
#include "tests/plugins/sync/suite.h"

enum { WORKERS = 4, STAGES = 5, DELAY = 10, EDGE = 4, END = 4160 };

static const weft_value *run_ring(const char *sync, int hops, const char *more)
{
    const char *model = text("model=pipelines pipelines.count=%d pipelines.stages=%d "
                             "pipelines.delay=%d pipelines.edge=%d pipelines.hops=%d end_time=%d",
                             WORKERS, STAGES, DELAY, EDGE, hops, END);
    const weft_value *result = run("%s sync=%s workers=%d %s", model, sync, WORKERS, more);
    assert_same_answer(run("%s sync=sequential", model), result);
    return result;
}

static int path_through_a_pipeline(void)
{
    int sum = EDGE;
    for (int stage = 1; stage < STAGES; stage++)
        sum += stage * DELAY;
    return sum;
}

/* A run's two ends may each add or drop a cycle. */
static void assert_cycle_length(const weft_value *result, double ticks)
{
    ck_assert_double_eq_tol(real_at(result, "sync.cycles"), END / ticks, 2);
}

START_TEST(without_hops_a_cycle_is_the_sum_of_the_paths_lookaheads)
{
    const weft_value *result = run_ring("accumulation", 0, _i ? "schedule.seed=1" : "");
    assert_cycle_length(result, path_through_a_pipeline());
    ck_assert_int_eq(integer_at(result, "sync.shortest_path.ticks"), path_through_a_pipeline());
    ck_assert_int_eq(integer_at(result, "sync.hops"), 0);
    ck_assert_int_gt(integer_at(result, "sync.conditional_events"), 0);
}

START_TEST(a_ctw_cycle_is_the_edges_lookahead)
{
    const weft_value *windows = run_ring("ctw", 0, "schedule.seed=1");
    assert_cycle_length(windows, EDGE);
    ck_assert_double_lt(20 * real_at(run_ring("accumulation", 0, "schedule.seed=1"), "sync.cycles"),
                        real_at(windows, "sync.cycles"));
}

START_TEST(with_a_hop_on_every_worker_a_cycle_is_the_edges_lookahead)
{
    const weft_value *result = run_ring("accumulation", WORKERS, "schedule.seed=1");
    assert_cycle_length(result, EDGE);
    ck_assert_int_eq(integer_at(result, "sync.shortest_path.ticks"), EDGE);
    ck_assert_int_eq(integer_at(result, "sync.hops"), WORKERS);
    ck_assert_int_eq(integer_at(result, "sync.conditional_events"), 0);
}

/* The paper's rule, followed cycle by cycle: a ceiling is the input's last one plus the
 * worker's shortest path. */
START_TEST(with_some_hops_there_are_as_many_cycles_as_by_the_papers_rule)
{
    int ceiling[2][WORKERS] = {{0}};
    int cycles = 0;
    for (; ceiling[cycles % 2][0] < END; cycles++)
        for (int w = 0; w < WORKERS; w++)
            ceiling[(cycles + 1) % 2][w] = ceiling[cycles % 2][(w + WORKERS - 1) % WORKERS] +
                                           (w < _i ? EDGE : path_through_a_pipeline());
    ck_assert_double_eq_tol(real_at(run_ring("accumulation", _i, "schedule.seed=1"), "sync.cycles"),
                            cycles, WORKERS);
}

START_TEST(the_overheads_are_those_of_table_1)
{
    const weft_value *result = run_ring("accumulation", 0, "schedule.seed=2");
    static const char *const counts[][2] = {
        {"sync.overheads.remote_per_event", "events.remote"},
        {"sync.overheads.nulls_per_event", "sync.null_messages"},
        {"sync.overheads.conditional_per_event", "sync.conditional_events"},
    };
    double events = real_at(result, "events.committed");
    for (int i = 0; i < COUNT(counts); i++)
        ck_assert_double_eq_tol(real_at(result, counts[i][0]),
                                real_at(result, counts[i][1]) / events, 1e-9);
    ck_assert_double_eq_tol(real_at(result, "sync.overheads.events_per_cycle"),
                            events / WORKERS / real_at(result, "sync.cycles"), 1e-6);
    double idle = real_at(result, "sync.overheads.idle_share");
    ck_assert(idle > 0 && idle < 1);
}

START_TEST(reductions_replace_null_messages_past_the_limit_of_neighbours)
{
    const char *sync = _i ? "accumulation" : "cmb";
    const weft_value *result = run_ring(sync, 0, text("schedule.seed=1 %s.max_neighbours=0", sync));
    ck_assert_int_eq(integer_at(result, "sync.null_messages"), 0);
}

void add_cycle_tests(TCase *tests)
{
    tcase_add_loop_test(tests, without_hops_a_cycle_is_the_sum_of_the_paths_lookaheads, 0, 2);
    tcase_add_test(tests, a_ctw_cycle_is_the_edges_lookahead);
    tcase_add_test(tests, with_a_hop_on_every_worker_a_cycle_is_the_edges_lookahead);
    tcase_add_loop_test(tests, with_some_hops_there_are_as_many_cycles_as_by_the_papers_rule, 1,
                        WORKERS);
    tcase_add_test(tests, the_overheads_are_those_of_table_1);
    tcase_add_loop_test(tests, reductions_replace_null_messages_past_the_limit_of_neighbours, 0, 2);
}
