/* The kernel runs from a spec alone. This program links base/ and kernel/, and nothing of the
 * host: it sets the plugins up itself, and brings its own sink. */
#include "kernel/run/thread_driver.h"
#include "kernel/worker/lifecycle.h"

#include <check.h>
#include <stdio.h>
#include <stdlib.h>
#include <weft/toolkit/conservative.h>

enum { LPS = 12, HOP = 3, END = 300 };

/* ---- A ring: each LP starts a token, and adds the times of those it gets in a block ---- */

static void init(weft_lp *lp, void *state)
{
    *(weft_block *)state = weft_block_new(lp, sizeof(int64_t));
    weft_send(lp, (lp->id + 1) % LPS, HOP, 0, NULL, 0);
}

static void event(weft_lp *lp, void *state, const weft_event *token)
{
    *(int64_t *)weft_block_write(lp, *(weft_block *)state, 0, sizeof(int64_t)) += token->time;
    weft_write(lp, 1, "x", 1);
    weft_send(lp, (lp->id + 1) % LPS, HOP, 0, NULL, 0);
}

static void finish(weft_lp *lp, void *state)
{
    weft_count(lp, 1, *(const int64_t *)weft_block_read(lp, *(weft_block *)state, 0, 8));
}

static const struct plugin ring = {
    .descriptor = {.kind = WEFT_KIND_MODEL, .name = "ring"},
    .model = {.unit = "ticks",
              .ticks_per_unit = 1,
              .state_size = sizeof(weft_block),
              .init = init,
              .event = event,
              .finish = finish},
};

/* ---- A sink that adds up what it hears, on worker 0 ---- */

enum { OUTPUT, COUNTER, DIGEST, REPORT_TYPES };

struct adder {
    struct sink table;
    uint64_t sums[REPORT_TYPES];
};

static void send_number(struct worker *worker, uint32_t type, uint64_t number)
{
    worker_send_report(worker, 0, type, NULL, &number, sizeof number);
}

static void output(struct sink *sink, weft_worker *worker, const weft_event *key, uint32_t stream,
                   const void *bytes, size_t size)
{
    (void)sink, (void)key, (void)stream, (void)bytes;
    send_number(worker_of(worker), OUTPUT, size);
}

static void ignore_stat(struct sink *sink, struct worker *worker, const struct plugin_stat *stat)
{
    (void)sink, (void)worker, (void)stat;
}

static bool report(struct sink *sink, struct worker *worker, enum report_point point)
{
    (void)sink;
    if (point != REPORT_FINISHED)
        return false;
    send_number(worker, COUNTER, worker->executor.totals.counters[0]);
    send_number(worker, DIGEST, worker_digest(worker));
    return false;
}

static void receive(struct sink *sink, struct worker *worker, uint32_t from, uint32_t type,
                    const weft_event *number)
{
    (void)worker, (void)from;
    ((struct adder *)sink)->sums[type] += *(const uint64_t *)weft_payload(number);
}

static bool never_rest(struct sink *sink, int64_t clock)
{
    (void)sink, (void)clock;
    return false;
}

/* ---- A run ---- */

struct bare_run {
    struct budget budget;
    struct ranks ranks;
    struct engine engine;
    struct abort_context abort;
    struct pool pool;
    struct plugin sync;
    struct adder adder;
    uint16_t owner[LPS];
    weft_graph graph;
    weft_lookahead lookahead;
    struct spec spec;
};

static void open_engine(void *argument)
{
    struct bare_run *run = argument;
    run->spec.driver = thread_driver_new(&run->pool, &run->engine, run->spec.threads.most, 2);
    engine_open(&run->engine, &run->spec, &run->ranks, &run->budget, &run->abort);
}

/* `sequential` has no set-up, and all that `ctw` gets from its own is the lookahead. */
static void describe_run(struct bare_run *run, uint32_t workers, weft_time start)
{
    *run = (struct bare_run){
        .budget = {.limit = 64 << 20},
        .pool = {.budget = &run->budget, .abort = &run->abort},
        .adder = {.table = {output, ignore_stat, report, receive, never_rest, NULL}},
        .graph = {.lps = LPS, .all_to_all = HOP, .owner = run->owner},
        .lookahead = {.limit = {0, 1, HOP}, .ticks_per_unit = 1},
        .spec = {.model = {.plugin = &ring, .counters = 1, .streams = 1},
                 .sync = {&run->sync, &run->lookahead},
                 .graph = &run->graph,
                 .start = start,
                 .all_workers = workers,
                 .local_workers = workers,
                 .threads = {.most = 2},
                 .sink = &run->adder.table},
    };
    for (weft_id lp = 0; lp < LPS; lp++)
        run->owner[lp] = (uint16_t)(lp % workers);
    const char *path =
        workers > 1 ? BUILD_DIR "/plugins/.libs/ctw.so" : BUILD_DIR "/plugins/.libs/sequential.so";
    ck_assert_msg(plugin_open(&run->sync, path, &run->abort.error), "%s", run->abort.error.message);
}

static void open_run(struct bare_run *run, uint32_t workers)
{
    describe_run(run, workers, 0);
    ranks_open(&run->ranks, &run->budget);
    ck_assert_msg(abort_catch(&run->abort, open_engine, run), "%s", run->abort.error.message);
}

static void close_run(struct bare_run *run)
{
    engine_close(&run->engine);
    ranks_close(&run->ranks);
    plugin_close(&run->sync);
    pool_destroy(&run->pool);
}

static void run_to(struct bare_run *run, weft_time time)
{
    ck_assert_msg(engine_run_to(&run->engine, time) && engine_survey(&run->engine), "%s",
                  run->abort.error.message);
    ck_assert_int_eq(engine_end(&run->engine), time);
}

/* Each LP gets a token at HOP, 2 HOP, and so on. Gives the digest. */
static uint64_t finish_run(struct bare_run *run)
{
    const uint64_t tokens = (END - 1) / HOP;
    run_to(run, END);
    ck_assert(engine_finish(&run->engine));
    ck_assert_uint_eq(run->adder.sums[OUTPUT], LPS * tokens);
    ck_assert_uint_eq(run->adder.sums[COUNTER], LPS * HOP * tokens * (tokens + 1) / 2);
    close_run(run);
    return run->adder.sums[DIGEST];
}

static uint64_t unbroken_digest(uint32_t workers)
{
    struct bare_run run;
    open_run(&run, workers);
    ck_assert(engine_start(&run.engine, NULL, NULL));
    return finish_run(&run);
}

START_TEST(a_spec_runs_to_the_closed_form_on_any_number_of_workers)
{
    ck_assert_uint_eq(unbroken_digest((uint32_t)_i), unbroken_digest(1));
}
END_TEST

START_TEST(a_run_at_rest_takes_a_new_spec)
{
    struct bare_run run;
    struct bare_run next;
    open_run(&run, 3);
    ck_assert(engine_start(&run.engine, NULL, NULL));
    run_to(&run, END / 2);
    describe_run(&next, (uint32_t)_i, END / 2);
    next.spec.driver = run.spec.driver;
    next.spec.sink = run.spec.sink;
    ck_assert(engine_retire(&run.engine) && engine_replan(&run.engine, &next.spec));
    ck_assert_uint_eq(finish_run(&run), unbroken_digest(1));
    plugin_close(&next.sync);
}
END_TEST

START_TEST(an_error_on_any_thread_reaches_the_caller)
{
    struct bare_run run;
    open_run(&run, 4);
    run.budget.limit = run.budget.taken;
    ck_assert(!engine_start(&run.engine, NULL, NULL));
    ck_assert_ptr_nonnull(strstr(run.abort.error.message, "out of memory"));
    close_run(&run);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("spec");
    tcase_set_timeout(tests, 120);
    tcase_add_loop_test(tests, a_spec_runs_to_the_closed_form_on_any_number_of_workers, 2, 6);
    tcase_add_loop_test(tests, a_run_at_rest_takes_a_new_spec, 1, 6);
    tcase_add_test(tests, an_error_on_any_thread_reaches_the_caller);
    Suite *suite = suite_create("spec");
    suite_add_tcase(suite, tests);
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    bool passed = srunner_ntests_run(runner) > 0 && srunner_ntests_failed(runner) == 0;
    srunner_free(runner);
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
