/* .ci/layers, on a small tree that is clean until a test adds one fault. */
#include "tests/support/support.h"

#define OPENING "/* What it is for. */\n"

/* It has every include that is allowed between layers, and some that only look wrong. */
static const char *const clean_tree[][2] = {
    {"config.h", ""},
    {"include/weft/weft.h", "#include <stdio.h>\n"},
    {"include/weft/toolkit/heap.h", "#include <weft/weft.h>\n"},
    {"base/error.h", OPENING "#include <weft/weft.h>\n"},
    {"kernel/plugin.h", "// What it is for.\n#include \"config.h\"\n#include \"base/error.h\"\n"},
    {"kernel/lp/lp.h", OPENING "#include \"../plugin.h\"\n#include <weft/weft.h>\n"},
    {"kernel/worker/worker.h", OPENING "#include \"kernel/lp/lp.h\"\n"},
    {"kernel/run/run.h", OPENING "#include <kernel/worker/worker.h>\n"
                                 "/*\n#include \"host/sim.h\"\n*/\n// #include \"host/sim.h\"\n"},
    {"host/sim.h", OPENING "#include \"kernel/run/run.h\"\n#include \"base/error.h\"\n"
                           "#include <weft/weft.h>\n"},
    {"cli/common/args.h", "#include <weft/weft.h>\n"},
    {"cli/main.c", "#include \"cli/common/args.h\"\n"},
    {"toolkit/table.h", "#include <weft/toolkit/heap.h>\n"},
    {"plugins/gvt/ring/ring.h", "#include \"parts/token.h\"\n#include \"toolkit/table.h\"\n"},
    {"plugins/gvt/ring/parts/token.h", "#include <weft/weft.h>\n"},
    {"tests/mock.h", "#include \"host/sim.h\"\n"},
};

static void add_file(const char *path, const char *contents)
{
    ck_assert_int_eq(shell("mkdir -p \"$(dirname 'tree/%s')\"", path).status, 0);
    write_file(text("tree/%s", path), contents);
}

static void write_clean_tree(void)
{
    for (int i = 0; i < COUNT(clean_tree); i++)
        add_file(clean_tree[i][0], clean_tree[i][1]);
}

static struct outcome layers(const char *root)
{
    return shell("'%s/.ci/layers' %s", source_dir, root);
}

static const char *faults(void)
{
    struct outcome outcome = layers("tree");
    ck_assert_str_eq(outcome.err, "");
    ck_assert_int_eq(outcome.status, 1);
    return outcome.out;
}

START_TEST(a_clean_tree_passes_in_silence)
{
    struct outcome outcome = layers("tree");
    ck_assert_str_eq(text("%s%s", outcome.out, outcome.err), "");
    ck_assert_int_eq(outcome.status, 0);
}
END_TEST

static const struct {
    const char *file;
    const char *directive;
    const char *target;
    const char *cause;
} forbidden[] = {
    {"include/weft/new.h", "#include \"base/error.h\"", "base/error.h", "include/ may include"},
    {"base/new.c", "#include \"kernel/plugin.h\"", "kernel/plugin.h", "base/ may include"},
    {"kernel/new.c", "#include <host/sim.h>", "host/sim.h", "kernel/ may include"},
    {"kernel/lp/new.c", " #  include\"../../host/sim.h\" /* why */", "host/sim.h", "kernel/ may"},
    {"kernel/new.c", "#include \"toolkit/table.h\"", "toolkit/table.h", "kernel/ may include"},
    {"kernel/new.c", "#include \"tests/mock.h\"", "tests/mock.h", "kernel/ may include"},
    {"host/new.c", "#include \"cli/common/args.h\"", "cli/common/args.h", "host/ may include"},
    {"cli/new.c", "#include \"host/sim.h\"", "host/sim.h", "cli/ may include only cli/, include/"},
    {"cli/new.c", "#include <weft/../../base/error.h>", "base/error.h", "cli/ may include"},
    {"toolkit/new.c", "#include \"base/error.h\"", "base/error.h", "toolkit/ may include"},
    {"toolkit/new.c", "#include \"plugins/gvt/ring/ring.h\"", "plugins/gvt/ring/ring.h",
     "toolkit/ may include"},
    {"plugins/gvt/ring/new.cpp", "#include \"kernel/plugin.h\"", "kernel/plugin.h",
     "plugins/ may include"},
    {"plugins/gvt/star/new.c", "#include \"../ring/ring.h\"", "plugins/gvt/ring/ring.h",
     "no plugin may include another"},
    {"plugins/sync/ring/new.c", "#include <plugins/gvt/ring/ring.h>", "plugins/gvt/ring/ring.h",
     "no plugin may include another"},
};

START_TEST(a_forbidden_include_is_named_with_its_line_and_cause)
{
    /* Neither the long comment nor the string may shift the line or hide it. */
    add_file(forbidden[_i].file,
             text("/* What it\n * is for. */\nchar *all = \"/*\";\n%s\n/* The end. */\n",
                  forbidden[_i].directive));
    assert_contains(faults(), text("%s:4: includes %s, but %s", forbidden[_i].file,
                                   forbidden[_i].target, forbidden[_i].cause));
}
END_TEST

START_TEST(a_circle_within_a_layer_is_shown_once_with_an_include_for_each_step)
{
    add_file("kernel/lp/new.c", OPENING "#include \"kernel/run/run.h\"\n");
    ck_assert_str_eq(
        faults(),
        "folders form a circle: kernel/lp/ -> kernel/run/ -> kernel/worker/ -> kernel/lp/\n"
        "    kernel/lp/new.c:2: includes kernel/run/run.h\n"
        "    kernel/run/run.h:2: includes kernel/worker/worker.h\n"
        "    kernel/worker/worker.h:2: includes kernel/lp/lp.h\n");
}
END_TEST

START_TEST(a_folder_and_its_subfolder_can_form_a_circle)
{
    add_file("plugins/gvt/ring/parts/new.c", "#include \"../ring.h\"\n");
    assert_contains(faults(),
                    "circle: plugins/gvt/ring/ -> plugins/gvt/ring/parts/ -> plugins/gvt/ring/\n");
}
END_TEST

START_TEST(each_file_of_the_library_that_opens_without_a_comment_is_named)
{
    static const char *const bare[] = {"base/new.h", "kernel/lp/new.c", "host/new.c"};
    for (int i = 0; i < COUNT(bare); i++)
        add_file(bare[i], i ? "#include <stdio.h>\n" OPENING : "");
    const char *found = faults();
    for (int i = 0; i < COUNT(bare); i++)
        assert_contains(found, text("%s:1: does not open with a comment", bare[i]));
}
END_TEST

START_TEST(a_wrong_root_does_not_pass)
{
    struct outcome outcome = layers("tree/kernel");
    ck_assert_int_eq(outcome.status, 2);
    assert_contains(outcome.err, "has no C or C++ file in any layer");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, write_clean_tree, NULL);
    tcase_add_test(tests, a_clean_tree_passes_in_silence);
    tcase_add_loop_test(tests, a_forbidden_include_is_named_with_its_line_and_cause, 0,
                        COUNT(forbidden));
    tcase_add_test(tests, a_circle_within_a_layer_is_shown_once_with_an_include_for_each_step);
    tcase_add_test(tests, a_folder_and_its_subfolder_can_form_a_circle);
    tcase_add_test(tests, each_file_of_the_library_that_opens_without_a_comment_is_named);
    tcase_add_test(tests, a_wrong_root_does_not_pass);
}
