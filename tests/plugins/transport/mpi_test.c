/* Runs in several processes, over this machine's shared memory and loopback alone. */
#include "config.h"
#include "tests/support/document.h"
#include "tests/support/small_runs.h"

#include <unistd.h>

START_TEST(a_launched_run_never_runs_alone)
{
    write_file("run.cfg", "model = \"phold\"; end_time = 1; transport = \"threads\";");
    struct outcome outcome = shell("OMPI_COMM_WORLD_SIZE=4 weft run run.cfg");
    ck_assert_int_eq(outcome.status, 2);
    assert_contains(outcome.err, "a launcher started 4 processes");
    assert_contains(shell("OMPI_COMM_WORLD_SIZE=4 weft compare run.cfg").err,
                    "under an MPI launcher");

    /* A Weft that was built without MPI. */
    outcome =
        shell("mkdir weft && cp -L '%s'/.libs/libweft.so.1 . && for p in phold sequential model "
              "threads; do cp '%s'/plugins/.libs/$p.so weft; done && export LD_LIBRARY_PATH=$PWD "
              "&& set -- '%s'/.libs/weft run --set model=phold --set sync=sequential --set "
              "end_time=1 --quiet && \"$@\" && echo alone && PMI_SIZE=4 \"$@\"",
              build_dir, build_dir, build_dir);
    ck_assert_str_eq(outcome.out, "alone\n");
    ck_assert_int_eq(outcome.status, 2);
    assert_contains(outcome.err, "\"mpi\"");
}
END_TEST

#ifdef HAVE_MPI

static const char *mpirun(bool tcp)
{
    /* The MPI library is not built for the sanitizers, and keeps memory until the end. */
    return text("env ASAN_OPTIONS=$ASAN_OPTIONS:detect_leaks=0 "
                "TSAN_OPTIONS=$TSAN_OPTIONS:ignore_noninstrumented_modules=1:detect_deadlocks=0 "
                "mpirun %s --oversubscribe --bind-to none --mca pml ob1 --mca btl self,%s "
                "--mca btl_tcp_if_include lo --mca oob_tcp_if_include lo --mca osc pt2pt "
                "--mca odls_base_sigkill_timeout 0",
                geteuid() == 0 ? "--allow-run-as-root" : "", tcp ? "tcp" : "vader");
}

static const char *drive(int processes, bool tcp, const char *lines)
{
    write_file("runs", lines);
    struct outcome outcome = shell("%s -np %d '%s'/tests/plugins/transport/mpi_driver runs",
                                   mpirun(tcp), processes, build_dir);
    ck_assert_msg(outcome.status == 0, "status %d: %.2000s", outcome.status, outcome.err);
    return outcome.out;
}

static const struct {
    int processes;
    int workers;
    bool tcp;
} layouts[] = {{2, 1, false}, {2, 2, false}, {3, 1, false}, {2, 1, true}};

/* Over the layouts, each model meets each algorithm. */
START_TEST(every_model_gives_the_sequential_digest)
{
    const char *lines = "";
    const char *expected = "";
    for (int model = 0; model < MODELS; model++) {
        const struct small_run *small = &small_runs[model];
        const char *digest =
            text_at(run("%s end_time=%s sync=sequential", small->settings, small->end), "digest");
        for (int algorithm = (_i + model) % 2; algorithm < DISTRIBUTED_ALGORITHMS; algorithm += 2) {
            lines = text("%s%s end_time=%s %s workers=%d\n", lines, small->settings, small->end,
                         algorithms[algorithm], layouts[_i].workers);
            expected = text("%s%s\n", expected, digest);
        }
    }
    shell("mkdir expected; mv out.* expected");
    ck_assert_str_eq(drive(layouts[_i].processes, layouts[_i].tcp, lines), expected);
    assert_same_output_files();
}
END_TEST

START_TEST(random_plans_give_the_sequential_digest_and_output)
{
    const char *lines = "";
    const char *expected = "";
    for (int model = 0; model < MODELS; model++) {
        const struct small_run *small = &small_runs[model];
        const char *common = text("%s end_time=%s", small->settings, small->end);
        expected = text("%s%s\n", expected, text_at(run("%s sync=sequential", common), "digest"));
        lines = text("%s%s policy=shuffle shuffle.seed=%d shuffle.events=200 workers=%d\n", lines,
                     common, _i + model, layouts[_i].workers);
    }
    shell("mkdir expected; mv out.* expected");
    ck_assert_str_eq(drive(layouts[_i].processes, layouts[_i].tcp, lines), expected);
    assert_same_output_files();
}
END_TEST

START_TEST(a_job_changes_its_protocol_and_moves_lps_as_one)
{
    const char *model = "--set model=phold --set phold.lps=64 --set end_time=300";
    json_t *result =
        expect(0, shell("%s -np 2 weft run %s --set workers=2 --set policy=shuffle --json",
                        mpirun(false), model))
            .json;
    ck_assert_str_eq(
        string(result, "digest"),
        string(shell("weft run %s --set sync=sequential --json", model).json, "digest"));
    double moved = 0;
    for (size_t i = 0; i < length(result, "tuning"); i++)
        moved += number(result, "tuning/%zu/moved_lps", i);
    ck_assert_double_gt(moved, 0);
    ck_assert_double_eq(number(result, "workers/0/lps") + number(result, "workers/1/lps"), 32);
}
END_TEST

START_TEST(statistics_series_and_stops_span_the_processes)
{
    const char *model = "model=gauge gauge.last=100 gauge.lps=6 gauge.noise=true warmup=9 "
                        "sample_every=7 gauge.period=16 gauge.stop_at=50";
    const char *digest =
        text_at(run("%s series_csv=series.0 statistics_csv=all.0", model), "digest");
    const char *line = text("%s series_csv=series statistics_csv=all workers=2", model);
    ck_assert_str_eq(
        drive(2, false, text("%s sync=cmb\n%s policy=shuffle shuffle.events=30\n", line, line)),
        text("%s\n%s\n", digest, digest));
    ck_assert_int_eq(shell("cmp series series.0 && cmp all all.0").status, 0);
}
END_TEST

START_TEST(a_checkpoint_moves_between_threads_and_processes)
{
    const weft_value *unbroken =
        run("model=hostile hostile.lps=64 hostile.output=unbroken sync=sequential");
    run("model=hostile hostile.lps=64 hostile.output=out checkpoint.path=saved end_time=30 "
        "workers=3");
    drive(3, false, "resume=saved end_time=90 workers=2 checkpoint.every=25\n");
    assert_same_answer(unbroken, resume("saved", "end_time=never"));
    ck_assert_int_eq(shell("cmp unbroken out").status, 0);
}
END_TEST

/* A slow receiver; one huge LP in the second process's checkpoint; output past the limit. */
START_TEST(what_fits_runs_is_saved_and_writes_within_the_limit_of_each_process)
{
    const char *stream = "model=strain strain.kind=stream strain.size=3000 memory_limit=24MiB";
    const char *hoard = "model=strain strain.kind=hoard strain.size=26 memory_limit=32MiB";
    const char *dump = "model=strain strain.kind=dump strain.size=50000 end_time=2";
    const char *streamed = text_at(run("%s sync=sequential", stream), "digest");
    const char *expected = text("%s\n%s\n%s\n%s\n%s\n", streamed, streamed,
                                text_at(run("%s end_time=10", hoard), "digest"),
                                text_at(run("%s end_time=20", hoard), "digest"),
                                text_at(run("%s strain.output=expected", dump), "digest"));
    const char *lines = text("%s workers=1 sync=cmb\n%s workers=1 sync=timewarp\n"
                             "%s workers=1 end_time=10 checkpoint.path=c\n"
                             "resume=c end_time=20\n"
                             "%s workers=1 strain.output=out memory_limit=4MiB\n",
                             stream, stream, hoard, dump);
    ck_assert_str_eq(drive(2, false, lines), expected);
    ck_assert_int_eq(shell("cmp out expected").status, 0);
}
END_TEST

START_TEST(what_cannot_run_is_refused_and_errors_reach_the_first_process)
{
    const char *out = drive(2, false,
                            "model=phold gvt=fagvt\n"
                            "model=phold sync=sequential\n"
                            "model=phold schedule.seed=1\n"
                            "model=hostile hostile.doom=40 hostile.lps=4 sync=cmb\n"
                            "model=probe probe.act=hog memory_limit=16MiB workers=1\n");
    assert_contains(out, "fagvt needs memory that all workers share");
    assert_contains(out, "sequential runs one worker");
    assert_contains(out, "the seeded scheduler runs in one process");
    assert_contains(out, "hostile: LP 2 at time 41 ns (41 ticks), event kind 5: doomed");
    assert_contains(out, "does not fit in memory_limit");
}
END_TEST

START_TEST(the_summary_counts_the_workers_of_all_processes)
{
    assert_contains(shell("%s -np 2 weft run --set model='%s'/plugins/.libs/phold.so --set "
                          "end_time=1 --set workers=1",
                          mpirun(false), build_dir)
                        .out,
                    "phold under auto, on 2 workers\n");
}
END_TEST

START_TEST(a_sender_is_congested_until_its_slow_receiver_has_caught_up)
{
    struct outcome outcome =
        shell("%s -np 2 '%s'/tests/plugins/transport/mpi_driver --flood '%s'/plugins/.libs/mpi.so",
              mpirun(false), build_dir, build_dir);
    ck_assert_msg(outcome.status == 0, "status %d: %.2000s", outcome.status, outcome.err);
    ck_assert_str_eq(outcome.out, "after one message: clear\n"
                                  "while none is taken: congested\n"
                                  "once all are taken: clear\n");
}
END_TEST

static const char *const second_process[][2] = {
    {"--set phold.lsp=1", "unknown key \"phold.lsp\""},
    {"--set seed=2", "process 1 differs from process 0 in its settings"},
};

START_TEST(bad_input_in_one_process_ends_all_with_one_message)
{
    const char *command = "-np 1 weft run --json --set model=phold --set end_time=1";
    struct outcome outcome =
        shell("%s %s : %s %s", mpirun(false), command, command, second_process[_i][0]);
    ck_assert_int_eq(outcome.status, 2);
    assert_contains(json_string_value(json_object_get(outcome.json, "error")),
                    second_process[_i][1]);
    assert_contains(outcome.err, "weft: ");
    ck_assert_ptr_null(strstr(strstr(outcome.err, "weft: ") + 1, "weft: "));
}
END_TEST

static const char endless[] = "model=hostile hostile.hops=1000000000 hostile.lookahead=10";

/* Sends a signal to the second process alone, once there is a checkpoint. */
static struct outcome signal_second_process(const char *signal)
{
    return shell(
        "%s -np 2 sh -c 'echo $$ >pid$OMPI_COMM_WORLD_RANK; exec \"$@\"' sh weft run --json "
        "$(printf -- '--set %%s ' %s hostile.output=out checkpoint.path=saved "
        "checkpoint.every=200 workers=1) & "
        "until [ -s saved ]; do kill -0 $! || exit 0; sleep 0.01; done; "
        "kill -%s $(cat pid1); wait $!",
        mpirun(false), endless, signal);
}

START_TEST(a_signal_to_one_process_ends_the_job_and_the_checkpoint_resumes)
{
    struct outcome outcome = signal_second_process(_i ? "TERM" : "KILL");
    ck_assert_int_ne(outcome.status, 0);
    if (_i)
        ck_assert_str_eq(json_string_value(json_object_get(outcome.json, "status")), "interrupted");
    long long end = saved_ticks("saved") + 50;
    assert_same_answer(run("%s hostile.output=expected end_time=%lld", endless, end),
                       resume("saved", "end_time=%lld", end));
    ck_assert_int_eq(shell("cmp out expected").status, 0);
}
END_TEST

#endif

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_launched_run_never_runs_alone);
#ifdef HAVE_MPI
    tcase_add_loop_test(tests, every_model_gives_the_sequential_digest, 0, COUNT(layouts));
    tcase_add_loop_test(tests, random_plans_give_the_sequential_digest_and_output, 1, 3);
    tcase_add_test(tests, a_job_changes_its_protocol_and_moves_lps_as_one);
    tcase_add_test(tests, statistics_series_and_stops_span_the_processes);
    tcase_add_test(tests, a_checkpoint_moves_between_threads_and_processes);
    tcase_add_test(tests, what_fits_runs_is_saved_and_writes_within_the_limit_of_each_process);
    tcase_add_test(tests, what_cannot_run_is_refused_and_errors_reach_the_first_process);
    tcase_add_test(tests, the_summary_counts_the_workers_of_all_processes);
    tcase_add_test(tests, a_sender_is_congested_until_its_slow_receiver_has_caught_up);
    tcase_add_loop_test(tests, bad_input_in_one_process_ends_all_with_one_message, 0,
                        COUNT(second_process));
    tcase_add_loop_test(tests, a_signal_to_one_process_ends_the_job_and_the_checkpoint_resumes, 0,
                        2);
#endif
}
