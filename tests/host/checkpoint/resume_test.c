/* A resumed run against an unbroken one. */
#include "tests/host/checkpoint/suite.h"

#include <stdio.h>

static const char *const protocols[] = {
    "sync=sequential",
    "sync=timewarp workers=3",
    "sync=cmb workers=2 partition=cyclic",
    "sync=ctw workers=4",
    "sync=accumulation workers=3",
    "sync=timewarp workers=5 timewarp.window=off schedule.seed=4",
};

START_TEST(a_run_goes_on_under_any_protocol_and_past_its_end_time)
{
    const weft_value *unbroken = run("model=hostile hostile.output=unbroken sync=sequential");
    run("model=hostile hostile.output=out checkpoint.path=saved checkpoint.every=17 end_time=50 %s",
        protocols[_i]);
    const weft_value *second =
        resume("saved", "end_time=120 %s", protocols[(_i + 1) % COUNT(protocols)]);
    assert_same_answer(run("model=hostile hostile.output=short end_time=120"), second);
    assert_same_answer(unbroken, resume("saved", "end_time=never checkpoint.every=never %s",
                                        protocols[(_i + 3) % COUNT(protocols)]));
    ck_assert_int_eq(shell("cmp unbroken out").status, 0);
    /* What is left is the checkpoint of a drained run. */
    assert_same_answer(unbroken, resume("saved", "%s", protocols[_i]));
    ck_assert_int_eq(shell("cmp unbroken out && ! ls saved.*").status, 0);
}
END_TEST

static const char *refusal(const char *path, const char *settings)
{
    weft_sim *sim = configure("%s", settings);
    weft_resume(sim, path);
    ck_assert_int_eq(weft_run(sim), WEFT_BAD_INPUT);
    return weft_error(sim);
}

START_TEST(a_changed_run_is_refused_with_the_reason)
{
    write_file("input", "one\n");
    run("model=hostile hostile.input=input hostile.output=out checkpoint.path=saved end_time=50");
    const char *output = read_file("out");
    assert_contains(refusal("saved", "hostile.hops=61"), "hostile.hops has changed, from 60 to 61");
    assert_contains(refusal("saved", "hostile.doom=99"), "from no value to 99ticks");
    assert_contains(refusal("saved", "seed=2"), "seed has changed");
    assert_contains(refusal("saved", "model=phold"), "it is a run of the model hostile");
    assert_contains(refusal("saved", "end_time=49"), "which is after end_time");
    assert_contains(refusal("saved", "hostile.output="), "wrote its output");
    assert_contains(refusal("saved", "hostile.input="), "is no longer read");
    write_file("input", "two\n");
    assert_contains(refusal("saved", ""), "/input has changed");
    ck_assert_str_eq(read_file("out"), output);
    write_file("moved", "one\r\n");
    resume("saved", "hostile.input=moved hostile.hops=6e1");
    write_file("out", text("x%s", output));
    assert_contains(refusal("saved", ""), "/out no longer holds");
}
END_TEST

static void copy_stored_checkpoint(void)
{
    ck_assert_int_eq(shell("cp '%s'/tests/checkpoint/v1/* . && chmod u+w *", source_dir).status, 0);
}

static void write_bytes(const char *path, const char *bytes, size_t size)
{
    FILE *file = fopen(path, "w");
    ck_assert(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0);
}

START_TEST(any_damage_is_refused)
{
    copy_stored_checkpoint();
    char *bytes = read_file("keeper.ckpt");
    size_t size =
        (size_t)json_integer_value(json_array_get(shell("echo [$(wc -c <keeper.ckpt)]").json, 0));
    ck_assert_uint_gt(size, 1000);
    for (size_t at = 0; at < size; at += at < 40 || size - at < 40 ? 1 : 29) {
        write_bytes("damaged", bytes, at + 1 < size ? at + 1 : size + 1);
        assert_contains(refusal("damaged", ""), "is damaged");
        bytes[at] ^= 0x10;
        write_bytes("damaged", bytes, size);
        assert_contains(refusal("damaged", ""), "damaged");
        bytes[at] ^= 0x10;
    }
    write_file("empty", "");
    assert_contains(refusal("empty", ""), "it is empty");
    assert_contains(refusal(".", ""), "not a file");
    assert_contains(refusal("keeper.txt", ""), "is not a Weft checkpoint");
    assert_contains(refusal("missing", ""), "No such file");
}
END_TEST

/* The stored files are never made again: they stand for what users have. */
START_TEST(a_version_1_checkpoint_resumes)
{
    copy_stored_checkpoint();
    const weft_value *unbroken =
        run("model=keeper keeper.output=unbroken end_time=200 seed=18446744073709551615");
    ck_assert_str_eq(text_at(unbroken, "digest"), "e900768e91371865");
    const char *later =
        _i ? text("model=%s/tests/host/checkpoint/v2/.libs/keeper.so", build_dir) : "";
    assert_same_answer(unbroken, resume("keeper.ckpt", "end_time=200 workers=2 %s", later));
    ck_assert_int_eq(shell("cmp unbroken keeper.txt").status, 0);
    ck_assert_str_eq(text_at(resume("phold.ckpt", "end_time=50"), "digest"), "6b8fbe39b5eb323b");
}
END_TEST

/* Each was saved in mid-run. A change to a model's state, blocks or payloads needs a migration. */
static const struct {
    const char *model;
    const char *settings;
    const char *end;
} stored_runs[] = {
    {"atm", "atm.ports=2 atm.queueing=input atm.reply_bytes=500", "1ms"},
    {"dragonfly",
     "dragonfly.terminals_per_router=1 dragonfly.routers_per_group=2 dragonfly.global_links=1 "
     "dragonfly.load=1 dragonfly.pattern=worst dragonfly.inject_time=2us",
     "never"},
    {"fpga", "fpga.side=3 fpga.cycles=8", "never"},
    {"traffic", "traffic.width=2 traffic.height=2 traffic.cars=150 traffic.period=1min", "never"},
};

START_TEST(a_version_1_checkpoint_of_each_model_resumes)
{
    copy_stored_checkpoint();
    const char *model = stored_runs[_i].model;
    assert_same_answer(
        run("model=%s %s end_time=%s sync=sequential", model, stored_runs[_i].settings,
            stored_runs[_i].end),
        resume(text("%s.ckpt", model), "end_time=%s workers=2", stored_runs[_i].end));
}
END_TEST

START_TEST(another_state_version_is_refused_unless_it_migrates)
{
    copy_stored_checkpoint();
    assert_contains(refusal("keeper.ckpt",
                            text("model=%s/tests/host/checkpoint/v3/.libs/keeper.so", build_dir)),
                    "it has state version 1 of keeper, and the plugin has state version 3");
    resume("keeper.ckpt", "model=%s/tests/host/checkpoint/v2/.libs/keeper.so", build_dir);
    assert_contains(refusal("keeper.ckpt", "model=keeper"), "it has state version 2");
}
END_TEST

START_TEST(a_copied_folder_leaves_the_original_alone)
{
    shell("mkdir first");
    run("model=keeper keeper.output=first/out checkpoint.path=first/saved end_time=50");
    shell("cp -r first second; cp -r first original");
    resume("second/saved", "end_time=100");
    ck_assert_int_eq(shell("diff -r first original && ! cmp first/out second/out").status, 0);
}
END_TEST

START_TEST(a_checkpoint_that_cannot_be_written_leaves_the_last_one)
{
    run("model=hostile checkpoint.path=saved end_time=20");
    struct outcome outcome =
        shell("cp saved before; ulimit -f 100; weft resume saved --set end_time=40");
    ck_assert_int_eq(outcome.status, 1);
    assert_contains(outcome.err, "/saved: File too large");
    ck_assert_int_eq(shell("cmp saved before && ! ls saved.*").status, 0);
}
END_TEST

void add_resume_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_run_goes_on_under_any_protocol_and_past_its_end_time, 0,
                        COUNT(protocols));
    tcase_add_test(tests, a_changed_run_is_refused_with_the_reason);
    tcase_add_test(tests, any_damage_is_refused);
    tcase_add_loop_test(tests, a_version_1_checkpoint_resumes, 0, 2);
    tcase_add_loop_test(tests, a_version_1_checkpoint_of_each_model_resumes, 0, COUNT(stored_runs));
    tcase_add_test(tests, another_state_version_is_refused_unless_it_migrates);
    tcase_add_test(tests, a_copied_folder_leaves_the_original_alone);
    tcase_add_test(tests, a_checkpoint_that_cannot_be_written_leaves_the_last_one);
}
