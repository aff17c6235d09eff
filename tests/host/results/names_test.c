/* The names of results: many of them, and those that clash. */
#include "tests/host/results/suite.h"

#include <stdio.h>

START_TEST(each_of_the_most_counters_has_its_own_total)
{
    const weft_value *links = weft_value_find(run(TALLY "tally.counters=65535"), "model.link");
    ck_assert_uint_eq(weft_value_count(links), 65535);
    int wrong = 0;
    for (int i = 0; i < 65535; i++) {
        char name[16];
        snprintf(name, sizeof name, "%d", i);
        const weft_value *link = weft_value_find(links, name);
        wrong += link != weft_value_at(links, (size_t)i) || weft_value_integer(link) != i;
    }
    ck_assert_int_eq(wrong, 0);
    ck_assert_ptr_null(weft_value_find(links, "65535"));
    assert_contains(run_error(WEFT_BAD_INPUT, TALLY "tally.counters=65536"), "at most 65536");
}
END_TEST

static const char *const clashes[][2] = {
    {"sum", "the result \"sum\" is declared twice"},
    {"samples", "the result \"samples\" is declared twice"},
    {"link.77", "the result \"link.77\" is declared twice"},
    {"link", "\"link\" is declared twice: as a result, and as a group"},
    {"link.77.lost", "\"link.77\" is declared twice: as a result, and as a group"},
    {"samples.p75", "\"samples\" is declared twice: as a result, and as a group"},
    {"", "from 1 to 200 bytes"},
};

START_TEST(a_declared_name_that_clashes_is_refused)
{
    assert_contains(
        run_error(WEFT_BAD_INPUT, TALLY "tally.counters=100 tally.declare=%s", clashes[_i][0]),
        clashes[_i][1]);
}
END_TEST

/* What is put, and the result that then takes another's place. */
static const char *const replacements[][2] = {
    {"sum", "sum"},
    {"sum.half", "sum.half"},
    {"link", "link"},
    {"link.77", "link.77"},
    {"real", "real"},
    {"text.more", "text"},
    {"samples", "samples"},
    {"samples.mean", "samples"},
    {"samples.bins", "samples"},
};

START_TEST(a_result_that_replaces_another_gives_a_warning)
{
    assert_contains(warnings_of(text(TALLY "tally.counters=100 tally.put=%s", replacements[_i][0])),
                    text("tally: the result \"%s\" took the place", replacements[_i][1]));
}
END_TEST

START_TEST(a_result_may_join_a_group_or_a_histogram)
{
    static const char *const names[] = {"link.all", "samples.p75", "summit", "_sum"};
    ck_assert_str_eq(
        warnings_of(text(TALLY "tally.counters=100 tally.declare=su tally.put=%s", names[_i])), "");
}
END_TEST

void add_names_tests(TCase *tests)
{
    tcase_add_test(tests, each_of_the_most_counters_has_its_own_total);
    tcase_add_loop_test(tests, a_declared_name_that_clashes_is_refused, 0, COUNT(clashes));
    tcase_add_loop_test(tests, a_result_that_replaces_another_gives_a_warning, 0,
                        COUNT(replacements));
    tcase_add_loop_test(tests, a_result_may_join_a_group_or_a_histogram, 0, 4);
}
