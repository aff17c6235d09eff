/* What cmb, ctw and accumulation must all do. Each test runs once for each of them. */
#include "config.h"
#include "tests/plugins/sync/suite.h"

static const char *const protocols[] = {"cmb", "ctw", "accumulation"};
static const int worker_counts[] = {1, 2, 3, 8};
static const char *const partitions[] = {
    "model",
    "block",
    "cyclic",
#ifdef HAVE_METIS
    "metis",
#endif
};

struct answer {
    const weft_value *result;
    const char *output;
};

/* The model writes to the file `out`. */
static struct answer answer_of(const char *model, const char *how)
{
    const weft_value *result = run("%s %s", model, how);
    return (struct answer){result, read_file("out")};
}

static void assert_gives(struct answer expected, const char *model, const char *how)
{
    struct answer actual = answer_of(model, how);
    ck_assert_msg(strcmp(expected.output, actual.output) == 0, "other output: %s %s", model, how);
    assert_same_answer(expected.result, actual.result);
}

static void assert_sequential_everywhere(const char *model, const char *sync)
{
    struct answer expected = answer_of(model, "sync=sequential");
    ck_assert_int_gt(integer_at(expected.result, "events.committed"), 500);
    for (int w = 0; w < COUNT(worker_counts); w++)
        for (int p = 0; p < COUNT(partitions); p++) {
            const char *how =
                text("sync=%s workers=%d partition=%s", sync, worker_counts[w], partitions[p]);
            assert_gives(expected, model, how);
            assert_gives(expected, model, text("%s schedule.seed=%d", how, 4 * w + p));
        }
}

START_TEST(phold_gives_the_sequential_answer)
{
    assert_sequential_everywhere(
        "model=phold phold.lps=30 phold.events_per_lp=4 end_time=5 trace=out", protocols[_i]);
}

START_TEST(the_hostile_model_gives_the_sequential_answer)
{
    assert_sequential_everywhere("model=hostile hostile.hops=15 hostile.output=out", protocols[_i]);
}

START_TEST(random_links_give_the_sequential_answer)
{
    assert_sequential_everywhere("model=tangle tangle.life=20 tangle.output=out", protocols[_i]);
}

/* Few and near links make long paths through a worker, and few loops between workers. */
START_TEST(many_graphs_under_many_schedules_give_the_sequential_answer)
{
    static const char *const endings[] = {"", "end_time=90", "tangle.gap=1000000"};
    for (int seed = 0; seed < 60; seed++) {
        const char *model = text("model=tangle tangle.output=out tangle.life=25 seed=%d "
                                 "tangle.links=%d tangle.span=%d %s",
                                 seed, 1 + seed % 2, seed / 2 % 4, endings[seed % 3]);
        assert_gives(
            answer_of(model, "sync=sequential"), model,
            text("sync=%s workers=%d schedule.seed=%d", protocols[_i], 2 + seed % 5, seed));
    }
}

/* No null event reaches an input port here, and its next cell is often cycles away. */
START_TEST(sparse_sources_that_no_link_leads_to_give_the_sequential_answer)
{
    const char *model =
        "model=atm atm.ports=4 atm.traffic=bernoulli atm.load=0.05 end_time=2ms trace=out";
    struct answer expected = answer_of(model, "sync=sequential");
    for (int seed = 0; seed < 6; seed++)
        assert_gives(
            expected, model,
            text("sync=%s workers=%d schedule.seed=%d", protocols[_i], 2 + seed % 3, seed));
}

/* 20 workers reduce over a tree, and 80 that all talk send no null messages. */
START_TEST(many_workers_give_the_sequential_answer)
{
    const char *model = "model=phold phold.lps=70 phold.events_per_lp=3 end_time=2 trace=out";
    struct answer expected = answer_of(model, "sync=sequential");
    for (int seed = 0; seed < 6; seed++)
        assert_gives(
            expected, model,
            text("sync=%s workers=%d schedule.seed=%d", protocols[_i], seed % 2 ? 80 : 20, seed));
}

START_TEST(workers_without_lps_or_links_do_no_harm)
{
    static const char *const models[] = {"tangle.lps=1", "tangle.lps=3", "tangle.links=0"};
    for (int m = 0; m < COUNT(models); m++) {
        const char *model = text("model=tangle tangle.output=out %s", models[m]);
        assert_gives(answer_of(model, "sync=sequential"), model,
                     text("sync=%s workers=5 schedule.seed=%d", protocols[_i], m));
    }
}

/* Every checkpoint stops the workers in mid-cycle, with markers on their way. */
START_TEST(a_run_goes_on_after_each_rest)
{
    const char *model = "model=pipelines pipelines.tokens=2 end_time=600 trace=out";
    struct answer expected = answer_of(model, "sync=sequential");
    const char *how =
        text("sync=%s workers=4 checkpoint.path=c checkpoint.every=97", protocols[_i]);
    assert_gives(expected, model, how);
    assert_gives(expected, model, text("%s schedule.seed=1", how));
}

START_TEST(a_gap_of_a_billion_lookaheads_takes_few_messages)
{
    const char *model = "model=tangle tangle.gap=2000000000";
    const weft_value *result = run("%s sync=%s workers=3 schedule.seed=1", model, protocols[_i]);
    assert_same_answer(run("%s sync=sequential", model), result);
    ck_assert_str_eq(text_at(result, "status"), "drained");
    ck_assert_int_eq(integer_at(result, "sync.lookahead.ticks"), 2);
    ck_assert_int_gt(integer_at(result, "ticks"), 2000000000);
    ck_assert_int_lt(
        integer_at(result, "sync.null_messages") + integer_at(result, "sync.cut_messages"), 50000);
}

START_TEST(no_lookahead_is_refused_with_advice)
{
    const char *model = "model=phold phold.lps=20 phold.lookahead=0 end_time=2";
    const char *error = run_error(WEFT_BAD_INPUT, "%s sync=%s workers=2", model, protocols[_i]);
    assert_contains(error, "zero-delay");
    assert_contains(error, "timewarp");
    assert_same_answer(run("%s sync=sequential", model),
                       run("%s sync=%s workers=1", model, protocols[_i]));
}

START_TEST(a_send_below_its_link_is_the_same_model_error)
{
    const char *model = "model=tangle tangle.cheat=true tangle.life=9";
    const char *expected = run_error(WEFT_FAILED, "%s sync=sequential", model);
    assert_contains(expected, "breaks its declared link");
    ck_assert_str_eq(run_error(WEFT_FAILED, "%s sync=%s workers=3", model, protocols[_i]),
                     expected);
}

/* A byte for each pair would be 146 GiB. */
START_TEST(all_to_all_takes_no_memory_for_pairs)
{
    const weft_value *result = run("model=phold phold.lps=396900 phold.events_per_lp=0 "
                                   "memory_limit=64MiB sync=%s workers=2",
                                   protocols[_i]);
    ck_assert_int_eq(integer_at(result, "sync.lookahead.ticks"), 100000000);
}

START_TEST(the_report_names_the_shortest_link_that_crosses)
{
    const weft_value *result = run("model=pipelines pipelines.delay=1 pipelines.edge=7 "
                                   "end_time=700 sync=%s workers=2 schedule.seed=1",
                                   protocols[_i]);
    ck_assert_int_eq(integer_at(result, "sync.lookahead.ticks"), 7);
    ck_assert_str_eq(text_at(result, "sync.lookahead.link"), "LP 4 to LP 5");
    ck_assert_uint_eq(weft_value_count(weft_value_find(result, "sync.idle_seconds")), 2);
    ck_assert_double_eq_tol(real_at(result, "sync.events_per_cycle") *
                                real_at(result, "sync.cycles") * 2,
                            real_at(result, "events.committed"), 1e-3);
    ck_assert_int_eq(integer_at(result, "sync.null_messages") > 0,
                     strcmp(protocols[_i], "ctw") != 0);
}

/* The floor is what lets output and progress flow, and the scheduler checks each value. */
START_TEST(the_floor_rises_during_a_run_in_which_nobody_waits)
{
    const weft_value *result = run("model=phold phold.lps=20 phold.remote=0 end_time=1000 sync=%s "
                                   "workers=2 schedule.seed=1 schedule.batch=1 schedule.delay=1us",
                                   protocols[_i]);
    ck_assert_str_eq(text_at(result, "sync.lookahead.link"), "none crosses workers");
    ck_assert_int_gt(integer_at(result, "sync.cuts"), 30);
}

void add_protocol_tests(TCase *tests)
{
    const TTest *const all[] = {
        phold_gives_the_sequential_answer,
        the_hostile_model_gives_the_sequential_answer,
        random_links_give_the_sequential_answer,
        many_graphs_under_many_schedules_give_the_sequential_answer,
        sparse_sources_that_no_link_leads_to_give_the_sequential_answer,
        many_workers_give_the_sequential_answer,
        workers_without_lps_or_links_do_no_harm,
        a_run_goes_on_after_each_rest,
        a_gap_of_a_billion_lookaheads_takes_few_messages,
        no_lookahead_is_refused_with_advice,
        a_send_below_its_link_is_the_same_model_error,
        all_to_all_takes_no_memory_for_pairs,
        the_report_names_the_shortest_link_that_crosses,
        the_floor_rises_during_a_run_in_which_nobody_waits,
        NULL,
    };
    for (int i = 0; all[i]; i++)
        tcase_add_loop_test(tests, all[i], 0, COUNT(protocols));
}
