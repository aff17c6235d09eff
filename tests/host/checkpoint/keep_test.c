/* No slip destroys the only copy of a run, and a resume touches only its own copy. */
#include "tests/host/checkpoint/suite.h"

#define KEEPER "weft run --set model=keeper --set keeper.output=out --set checkpoint.path=c "

static struct outcome must(struct outcome outcome)
{
    ck_assert_msg(outcome.status == 0, "status %d: %s%s", outcome.status, outcome.out, outcome.err);
    return outcome;
}

/* Resumes to time 300, and holds that and the file to an unbroken run with this seed. */
static void assert_continues(const char *checkpoint, const char *output, int seed)
{
    assert_same_answer(run("model=keeper keeper.output=unbroken end_time=300 seed=%d", seed),
                       resume(checkpoint, "end_time=300"));
    must(shell("cmp unbroken %s", output));
}

START_TEST(a_fresh_run_keeps_the_run_that_it_finds)
{
    ck_assert_str_eq(must(shell(KEEPER "--set end_time=200")).err, "");
    const char *warning = must(shell(KEEPER "--set end_time=5 --set seed=2")).err;
    assert_contains(warning, "/c.old` continues it");
    assert_contains(warning, "/out.old");
    must(shell("mkdir before; cp c out before"));
    assert_continues("c.old", "out.old", 1);
    must(shell("cmp c before/c && cmp out before/out"));
    assert_continues("c", "out", 2);
}
END_TEST

START_TEST(the_longest_run_and_the_last_two_outlast_any_slips)
{
    static const int ends[] = {20, 200, 30, 10, 40, 15, 5};
    for (int i = 0; i < COUNT(ends); i++) {
        must(shell(KEEPER "--set end_time=%d --set seed=%d", ends[i], i));
        /* A kept run that has gone on has saved its kept names. */
        if (i == 1 || i == 4)
            must(shell("weft resume c.old%s", i == 4 ? "2" : ""));
    }
    ck_assert_str_eq(shell("LC_ALL=C ls | xargs").out,
                     "c c.old c.old2 c.old3 out out.old out.old2 out.old3\n");
    assert_continues("c.old", "out.old", 1);
    assert_continues("c.old2", "out.old2", 5);
    assert_continues("c.old3", "out.old3", 4);
    assert_continues("c", "out", 6);
}
END_TEST

START_TEST(a_kept_run_keeps_an_output_that_only_a_later_run_names)
{
    must(shell(KEEPER "--set end_time=200; " KEEPER
                      "--set end_time=5 --set keeper.output=other; " KEEPER "--set end_time=5"));
    assert_continues("c.old", "out.old", 1);
}
END_TEST

START_TEST(keeping_overwrites_no_file_of_the_users_and_breaks_no_link)
{
    must(shell("mkdir disk; ln -s disk/real out; " KEEPER "--set end_time=200; "
               "echo mine >out.old; echo too >c.old; echo also >out.old2; " KEEPER
               "--set end_time=5"));
    ck_assert_str_eq(shell("cat out.old c.old out.old2~1; readlink out").out,
                     "mine\ntoo\nalso\ndisk/real\n");
    assert_continues("c.old2", "out.old2", 1);
}
END_TEST

START_TEST(a_run_that_does_not_start_changes_nothing)
{
    must(shell("mkdir run; cd run; " KEEPER "--set end_time=50; cp -r . ../before"));
    ck_assert_int_eq(shell("cd run; " KEEPER "--set trace=missing/trace").status, 2);
    assert_contains(shell("cd run; weft run --set model=keeper --set keeper.output=c").err,
                    "it holds a checkpoint");
    must(shell("diff -r run before"));
}
END_TEST

START_TEST(resuming_an_earlier_copy_or_without_the_output_keeps_the_later_run)
{
    must(shell(KEEPER "--set end_time=50; cp c early; weft resume c --set end_time=200"));
    must(shell(_i ? "weft resume early --set end_time=60"
                  : "weft resume c --set end_time=250 --set discard_output=true"));
    assert_continues("c.old", _i ? "out.old" : "out", 1);
}
END_TEST

/* Resumes to time 300, after which some file in w/ must hold an unbroken run's output. The folder
 * is then put back, so that every checkpoint is tried as it was left. */
static void assert_survives(const char *checkpoint)
{
    must(shell("cp -a w saved; " KEEPER "--set end_time=300 --set checkpoint.path= && "
               "weft resume w/%s --set end_time=300 && "
               "find w -type f -exec cmp -s out {} ';' -print | grep . && rm -r w && mv saved w",
               checkpoint));
}

/* `r END SEED` is a run, and `s CHECKPOINT END` a resume. Both take more options. */
#define IN_W                                                                                       \
    "set -e; mkdir -p w; cd w; "                                                                   \
    "r() { e=$1 n=$2; shift 2; " KEEPER "--set end_time=$e --set seed=$n \"$@\"; }; "              \
    "s() { c=$1 e=$2; shift 2; weft resume $c --set end_time=$e \"$@\"; }; to=checkpoint.path; "

/* What is done, and the checkpoints with seed 1 that must outlast it. */
static const char *const histories[][3] = {
    {"r 200 1; mv c d; r 10 2 --set $to=d", "d.old"},
    {"ln -s run7 c; r 200 1; r 10 2", "run7.old"},
    {"r 200 1; r 10 2; mv c.old best", "best"},
    {"r 200 1; r 10 2; mv c.old best; for n in 3 4 5 6 7; do r 20 $n; done", "best"},
    {"r 200 1 --set $to=first; r 10 2", "first"},
    {"r 50 1; cp c snap; s c 200; s snap 60 --set $to=", "c", "snap"},
    {"r 50 1; s c 200 --set $to=d; s c 60", "d", "c"},
    {"mkdir far; r 50 1; s c 200 --set $to=far/d; s c 60", "far/d", "c"},
    {"mkdir a; cd a; r 200 1 --set keeper.output=../out; cp -r . ../b; cd ../b; "
     "r 10 2 --set keeper.output=../out",
     "b/c.old", "a/c"},
    {"r 100 1; r 10 2; s c.old 200 --set $to=c; r 20 3", "c.old", "c.old2"},
    {"r 100 1; r 10 2; s c.old 200 --set $to=c; for n in 3 4 5 6 7; do r 20 $n; done", "c.old"},
    {"ln -s out link; r 50 1 --set $to=d --set keeper.output=link; r 200 1; r 10 2", "d", "c.old"},
    {"r 50 1; mkdir b; cp c b/d; echo mine >b/out", "b/d"},
};

START_TEST(a_checkpoint_outlasts_what_is_done_beside_it)
{
    must(shell(IN_W "%s", histories[_i][0]));
    for (int i = 1; i < 3 && histories[_i][i]; i++)
        assert_survives(histories[_i][i]);
}
END_TEST

START_TEST(a_resume_says_where_it_found_its_output)
{
    must(shell(KEEPER "--set end_time=200; " KEEPER "--set end_time=5; mv c.old best"));
    assert_contains(must(shell("weft resume best")).err, "/out.old, which was kept from");
}
END_TEST

START_TEST(bytes_that_no_checkpoint_needs_are_cut_in_silence)
{
    must(shell(IN_W "r 50 1; cp c early; s c 100; cp c later; s c 200; mv c c.part; mv later c"));
    ck_assert_str_eq(must(shell(IN_W "s c 150")).err, "");
    ck_assert_str_eq(shell("ls w | xargs").out, "c early out\n");
}
END_TEST

START_TEST(repeating_a_command_takes_bounded_room)
{
    must(shell(IN_W "r 50 1; cp c snap; s c 100; for n in 1 2 3; do s snap 200 --set $to=; done"));
    ck_assert_str_eq(shell("LC_ALL=C ls w | xargs").out, "c out out~1 snap\n");
    must(shell(IN_W "for n in 1 2 3 4 5 6 7; do r 100 1; done"));
    ck_assert_str_eq(shell("LC_ALL=C ls w | xargs").out,
                     "c c.old c.old2 c.old3 out out.old out.old2 out.old3 out~1 snap\n");
}
END_TEST

START_TEST(a_copy_that_was_cut_short_does_not_count_as_kept)
{
    write_file("die.c",
               "#include <signal.h>\n#include <unistd.h>\n"
               "int fsync(int file) { return ftruncate(file, 9) ? 0 : raise(SIGKILL); }\n");
    must(shell("cc -shared -fPIC -o die.so die.c; " IN_W "ln -s real out; r 200 1"));
    ck_assert_int_eq(shell(IN_W "export ASAN_OPTIONS=$ASAN_OPTIONS:verify_asan_link_order=0 "
                                "LD_PRELOAD=$PWD/../die.so; r 10 2; :")
                         .status,
                     137);
    must(shell(IN_W "r 10 2"));
    ck_assert_str_eq(shell("LC_ALL=C ls -A w | xargs").out, "c c.old out out.old real\n");
    assert_survives("c.old");
}
END_TEST

START_TEST(a_checkpoint_without_output_yet_replaces_no_file_in_a_new_place)
{
    must(shell("mkdir a b; cd a; " KEEPER "--set end_time=1; test ! -s out && cp c ../b/d"));
    assert_contains(must(shell("echo mine >b/out; weft resume b/d")).err, "/b/out~1");
    ck_assert_str_eq(read_file("b/out~1"), "mine\n");
    assert_continues("b/c", "b/out", 1);
}
END_TEST

START_TEST(an_output_that_another_run_is_writing_keeps_its_name)
{
    must(shell(IN_W "r 50 1; r 100 2; cp out.old before; flock out.old " KEEPER
                    "--set end_time=5; cmp out.old before"));
    assert_survives("c.old2");
}
END_TEST

static const char *const rivals[][2] = {
    {KEEPER "--set keeper.output=other", "another run is saving to it"},
    {KEEPER "--set checkpoint.path=other", "another run is writing it"},
    {"weft resume c", "another run is saving to it"},
    {"weft resume c --set checkpoint.path=", "another run is writing it"},
};

/* The first run is stopped, before its first save or after it, and then killed. */
START_TEST(a_second_run_on_the_same_files_is_refused_and_a_killed_one_leaves_no_lock)
{
    bool saved = _i > 0;
    struct outcome outcome = shell(
        KEEPER
        "%s >/dev/null & until [ -s %s ]; do kill -0 $! || exit; sleep 0.01; done; "
        "kill -STOP $!; %s --set end_time=never; status=$?; kill -KILL $!; wait; exit $status",
        saved ? "--set checkpoint.every=100" : "", saved ? "c" : "out", rivals[_i][0]);
    ck_assert_int_eq(outcome.status, 2);
    assert_contains(outcome.err, rivals[_i][1]);
    if (!saved) {
        must(shell(KEEPER "--set end_time=5"));
        return;
    }
    long long end = saved_ticks("c") + 10;
    assert_same_answer(run("model=keeper keeper.output=unbroken end_time=%lld", end),
                       resume("c", "end_time=%lld", end));
    must(shell("cmp unbroken out"));
}
END_TEST

START_TEST(a_file_system_without_locks_gives_a_warning)
{
    write_file("nolock.c", "#include <errno.h>\n"
                           "int flock(int file, int how) { errno = ENOLCK; return -1; }\n");
    const char *warnings = must(shell("cc -shared -fPIC -o nolock.so nolock.c && "
                                      "ASAN_OPTIONS=$ASAN_OPTIONS:verify_asan_link_order=0 "
                                      "LD_PRELOAD=$PWD/nolock.so " KEEPER "--set end_time=50"))
                               .err;
    assert_contains(warnings, "/out, so nothing keeps another run");
    assert_contains(warnings, "/c.part, so nothing keeps another run");
    assert_continues("c", "out", 1);
}
END_TEST

/* How the run in a/ is copied, the checkpoint to resume, and where its output must go. */
static const char *const copies[][3] = {
    {"cp -r a b", "b/saves/c", "b/out"},
    {"cp -r a/saves a/again", "a/again/c", "a/again/c.out"},
    {"mkdir b; cp a/saves/c b/d", "b/d", "b/d.out"},
    {"mkdir -p b/saves; cp a/saves/c b/saves", "b/saves/c", "b/out"},
    {"cp -r a b; ln -sf ../a/out b/out", "b/saves/c", "b/saves/c.out"},
};

START_TEST(a_resumed_copy_leaves_the_original_alone)
{
    must(shell("mkdir -p a/saves; cd a; " KEEPER "--set checkpoint.path=saves/c --set end_time=50; "
               "cd ..; cp -r a before; %s",
               copies[_i][0]));
    assert_continues(copies[_i][1], copies[_i][2], 1);
    must(shell("cmp a/out before/out && cmp a/saves/c before/saves/c"));
}
END_TEST

START_TEST(a_run_that_was_moved_takes_its_files_along)
{
    must(shell("mkdir -p a/saves b; cd a; " KEEPER
               "--set checkpoint.path=saves/c --set end_time=50"));
    must(shell(_i ? "mv a/saves/c b" : "mv a b/deeper"));
    assert_continues(_i ? "b/c" : "b/deeper/saves/c", _i ? "a/out" : "b/deeper/out", 1);
}
END_TEST

START_TEST(a_save_that_fails_costs_neither_the_run_nor_its_result)
{
    struct outcome outcome = shell("ulimit -f 100; weft run --json --set model=phold --set "
                                   "end_time=3 --set checkpoint.path=c --set checkpoint.every=2");
    ck_assert_int_eq(outcome.status, 1);
    assert_contains(outcome.err, "/c: File too large; the run goes on");
    assert_contains(json_string_value(json_object_get(outcome.json, "error")), "File too large");
    ck_assert_str_eq(json_string_value(json_object_get(outcome.json, "ended")), "end_time");
    ck_assert_str_eq(json_string_value(json_object_get(outcome.json, "digest")),
                     text_at(run("model=phold end_time=3"), "digest"));
    ck_assert_str_eq(shell("ls").out, "");
}
END_TEST

START_TEST(a_rebuilt_model_gives_a_warning)
{
    must(shell("cp '%s'/tests/.libs/keeper.so . && " KEEPER
               "--set model=./keeper.so --set end_time=5",
               build_dir));
    ck_assert_str_eq(must(shell("weft resume c")).err, "");
    assert_contains(must(shell("echo >>keeper.so; weft resume c")).err,
                    "keeper.so has changed since the checkpoint was saved");
}
END_TEST

START_TEST(a_run_resumes_without_the_plugins_that_it_no_longer_uses)
{
    must(shell("mkdir gone; cp '%s'/tests/.libs/reckless.so '%s'/tests/.libs/heedless.so gone",
               build_dir, build_dir));
    must(shell("WEFT_PLUGIN_PATH= weft run --set model=phold --set end_time=1 --set workers=1 "
               "--set checkpoint.path=c %s",
               _i ? "--set gvt=gone/heedless.so"
                  : "--set sync=gone/reckless.so --set reckless.fault=loss"));
    must(shell("rm -r gone; WEFT_PLUGIN_PATH= weft resume c --set end_time=2 --set sync=cmb"));
}
END_TEST

/* One LP has nearly all of the memory. */
START_TEST(what_runs_within_the_limit_is_saved_and_resumed_within_it)
{
    const char *model = "model=strain strain.kind=hoard strain.size=26 memory_limit=32MiB";
    run("%s end_time=10 checkpoint.path=c workers=2", model);
    const weft_value *result = resume("c", "end_time=20 workers=3");
    ck_assert_int_eq(integer_at(result, "model.moves"), 25);
    assert_same_answer(run("%s end_time=20 sync=sequential", model), result);
}
END_TEST

void add_keep_tests(TCase *tests)
{
    tcase_add_test(tests, a_fresh_run_keeps_the_run_that_it_finds);
    tcase_add_test(tests, the_longest_run_and_the_last_two_outlast_any_slips);
    tcase_add_test(tests, a_kept_run_keeps_an_output_that_only_a_later_run_names);
    tcase_add_test(tests, keeping_overwrites_no_file_of_the_users_and_breaks_no_link);
    tcase_add_test(tests, a_run_that_does_not_start_changes_nothing);
    tcase_add_loop_test(tests, resuming_an_earlier_copy_or_without_the_output_keeps_the_later_run,
                        0, 2);
    tcase_add_loop_test(tests,
                        a_second_run_on_the_same_files_is_refused_and_a_killed_one_leaves_no_lock,
                        0, COUNT(rivals));
    tcase_add_loop_test(tests, a_checkpoint_outlasts_what_is_done_beside_it, 0, COUNT(histories));
    tcase_add_test(tests, a_resume_says_where_it_found_its_output);
    tcase_add_test(tests, bytes_that_no_checkpoint_needs_are_cut_in_silence);
    tcase_add_test(tests, repeating_a_command_takes_bounded_room);
    tcase_add_test(tests, a_copy_that_was_cut_short_does_not_count_as_kept);
    tcase_add_test(tests, a_checkpoint_without_output_yet_replaces_no_file_in_a_new_place);
    tcase_add_test(tests, an_output_that_another_run_is_writing_keeps_its_name);
    tcase_add_test(tests, a_file_system_without_locks_gives_a_warning);
    tcase_add_loop_test(tests, a_resumed_copy_leaves_the_original_alone, 0, COUNT(copies));
    tcase_add_loop_test(tests, a_run_that_was_moved_takes_its_files_along, 0, 2);
    tcase_add_test(tests, a_save_that_fails_costs_neither_the_run_nor_its_result);
    tcase_add_test(tests, a_rebuilt_model_gives_a_warning);
    tcase_add_loop_test(tests, a_run_resumes_without_the_plugins_that_it_no_longer_uses, 0, 2);
    tcase_add_test(tests, what_runs_within_the_limit_is_saved_and_resumed_within_it);
}
