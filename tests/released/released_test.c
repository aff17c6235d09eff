/* What users of a release rely on, beyond the ABI: its names, and the results that they stored. */
#include "tests/support/document.h"

#include <glob.h>
#include <string.h>

static struct outcome guard(const char *names)
{
    return shell("'%s/tests/released/guard' '%s' %s", source_dir, build_dir, names);
}

/* Its list is the frozen one and some that never were, so one run shows that the guard can fail
 * and that nothing else is lost. */
START_TEST(every_released_name_still_exists_and_the_guard_names_what_does_not)
{
    static const char *const never[] = {
        "command walk",        "field cmb sync.wishes", "field run events.wished",
        "flag run --json=",    "flag sweep --shuffle",  "key checkpoint.size",
        "option phold colour", "plugin mattern sync",   "word timewarp window wide",
    };
    const char *names = read_file(text("%s/tests/released/names", source_dir));
    assert_contains(names, "\nfield run digest\n");
    const char *expected = "";
    for (int i = 0; i < COUNT(never); i++) {
        names = text("%s%s\n", names, never[i]);
        expected = text("%slost: %s\n", expected, never[i]);
    }
    write_file("names", names);
    const char *lost = expect(1, guard("names")).err;
    ck_assert_msg(strcmp(lost, expected) == 0, "more is lost than the test's own names:\n%.3000s",
                  lost);
}
END_TEST

static const struct {
    const char *file;
    const char *kind;
    int plots;
    const char *shown; /* the path of a text that the page has */
} stored[] = {
    {"run", "run", 8, "digest"},
    {"histograms", "run", 3, "digest"},
    {"compare", "compare", 5, "runs/0/digest"},
    {"sweep", "sweep", 5, "runs/3/digest"},
    {"horizon", "horizon", 7, "models/1/summary"},
    {"failed", "run", 0, "error"},
    {"error", "error", 0, "error"},
};

START_TEST(each_stored_result_of_each_release_opens_whole)
{
    glob_t files;
    ck_assert_int_eq(shell("ln -s '%s/tests/released/results' results", source_dir).status, 0);
    ck_assert_int_eq(glob(text("results/*/%s.json", stored[_i].file), 0, NULL, &files), 0);
    for (size_t i = 0; i < files.gl_pathc; i++) {
        const char *path = files.gl_pathv[i];
        struct outcome result = shell("cat %s", path);
        ck_assert_msg(!strstr(result.out, "\"/") && !strstr(result.out, " /"), "%s has a path",
                      path);
        ck_assert_str_eq(string(result.json, "kind"), stored[_i].kind);
        assert_contains(path, text("/%s/", string(result.json, "version")));

        const json_t *report = expect(0, shell("weft report %s -o page.html --json", path)).json;
        ck_assert_int_ge((int)number(report, "plots"), stored[_i].plots);
        const char *page = read_file("page.html");
        assert_contains(page, string(result.json, "%s", stored[_i].shown));
        ck_assert_msg(!strstr(page, " nan") && !strstr(page, "-nan"), "%s lacks a figure", path);
    }
    globfree(&files);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, every_released_name_still_exists_and_the_guard_names_what_does_not);
    tcase_add_loop_test(tests, each_stored_result_of_each_release_opens_whole, 0, COUNT(stored));
}
