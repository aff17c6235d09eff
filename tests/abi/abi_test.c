/* Plugins that were written or built for the frozen ABI still work, and the guard can fail. */
#include "tests/support/support.h"

START_TEST(plugins_of_each_kind_built_against_the_frozen_headers_run)
{
    struct outcome built =
        shell("set -e; abi='%s/tests/abi'; mkdir new\n"
              "for file in \"$abi\"/old_*.c; do\n"
              "  cc -shared -fPIC -I\"$abi/v1\" -o $(basename \"$file\" .c).so \"$file\"; done\n"
              "cc -shared -fPIC -I\"$abi/../../include\" -o new/old_model.so \"$abi/old_model.c\"",
              source_dir);
    ck_assert_msg(built.status == 0, "%s", built.err);
    const char *common = "end_time=200 old_model.log=log plugin_path=.";
    const weft_value *expected = run("%s model=new/old_model.so sync=sequential", common);
    ck_assert_int_gt(integer_at(expected, "model.alarms"), 0);
    assert_same_answer(expected, run("%s model=old_model sync=old_sync", common));
    const weft_value *old = run("%s model=old_model gvt=old_gvt partition=old_partition "
                                "transport=old_transport workers=2 schedule.seed=1",
                                common);
    assert_same_answer(expected, old);
    ck_assert_int_eq(integer_at(weft_value_at(weft_value_find(old, "workers"), 1), "lps"), 1);
    ck_assert_int_gt(integer_at(old, "gvt.laps"), 0);
}
END_TEST

static struct outcome guard(const char *arguments)
{
    return shell("'%s/tests/abi/guard' %s", source_dir, arguments);
}

START_TEST(the_headers_and_the_library_keep_the_frozen_abi)
{
    struct outcome kept = guard(text("'%s/include' '%s/.libs/libweft.so'", source_dir, build_dir));
    ck_assert_msg(kept.status == 0, "%.2000s", kept.err);
    struct outcome lost =
        guard(text("'%s/include' '%s/plugins/.libs/phold.so'", source_dir, build_dir));
    ck_assert_int_eq(lost.status, 1);
    assert_contains(lost.err, "does not export weft_");
}
END_TEST

/* An edit for sed, and the complaint; NULL if the change is compatible. */
static const char *const changes[][2] = {
    {"s/^} weft_sync;/ void (*more)(void);\\n&/; s/WEFT_ABI 2u/WEFT_ABI 3u/; "
     "s/WEFT_KIND_POLICY$/&, WEFT_KIND_MORE/; "
     "s/^typedef struct weft_text {/& void *first;/; s/push_slow/push_rare/",
     NULL},
    {"s/^typedef struct weft_gvt {/& void *first;/", "weft_gvt.setup has moved"},
    {"s/(void \\*self, uint32_t budget)/(void *self, uint64_t budget)/",
     "weft_sync.step has another type"},
    {"s/^} weft_event;/ uint64_t more;\\n&/", "weft_event may not grow"},
    {"s/^    WEFT_REAL,/ WEFT_MORE, WEFT_REAL,/", "WEFT_REAL has another value"},
    {"s/WEFT_MAX_PAYLOAD 65000u/WEFT_MAX_PAYLOAD 100u/", "WEFT_MAX_PAYLOAD has another value"},
    {"s/typedef uint32_t weft_counter/typedef uint64_t weft_counter/", "weft_counter"},
    {"s/weft_run(weft_sim \\*sim/&, int more/", "weft_run"},
};

static struct outcome guard_after(const char *edit)
{
    struct outcome edited =
        shell("cp -R '%s/include' new && chmod -R u+w new && "
              "sed -i '%s' new/weft/*.h new/weft/toolkit/*.h && ! diff -r '%s/include' new",
              source_dir, edit, source_dir);
    ck_assert_int_eq(edited.status, 0);
    return guard("new");
}

START_TEST(the_guard_passes_growth_at_the_end_and_fails_any_other_change)
{
    struct outcome verdict = guard_after(changes[_i][0]);
    ck_assert_msg(!verdict.status == !changes[_i][1], "%d: %.2000s", verdict.status, verdict.err);
    assert_contains(verdict.err, changes[_i][1] ? changes[_i][1] : "");
}
END_TEST

/* These break no plugin that is built already. */
static const char *const source_changes[][2] = {
    {"s/weft_fifo_clear/weft_fifo_empty/", "weft_fifo_clear"},
    {"s/weft_cut_poll(weft_cut \\*cut/&, int more/", "weft_cut_poll has another type"},
    {"s/uint32_t weft_tree_first_leaf/uint64_t weft_tree_first_leaf/",
     "weft_tree_first_leaf has another type"},
    {"s/weft_chance/weft_luck/", "weft_chance"},
    {"s/char comment;/const char *comment;/", "weft_text.comment has another type"},
    {"s/WEFT_STUCK/WEFT_BLOCKED/", "WEFT_STUCK"},
    {"s/WEFT_POLL_AGAIN/WEFT_AGAIN/", "WEFT_POLL_AGAIN is lost"},
};

START_TEST(the_guard_names_each_change_that_breaks_a_plugins_source)
{
    const char *edits = "";
    for (int i = 0; i < COUNT(source_changes); i++)
        edits = text("%s%s;", edits, source_changes[i][0]);
    struct outcome verdict = guard_after(edits);
    ck_assert_int_eq(verdict.status, 1);
    for (int i = 0; i < COUNT(source_changes); i++)
        assert_contains(verdict.err, source_changes[i][1]);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, plugins_of_each_kind_built_against_the_frozen_headers_run);
    tcase_add_test(tests, the_headers_and_the_library_keep_the_frozen_abi);
    tcase_add_loop_test(tests, the_guard_passes_growth_at_the_end_and_fails_any_other_change, 0,
                        COUNT(changes));
    tcase_add_test(tests, the_guard_names_each_change_that_breaks_a_plugins_source);
}
