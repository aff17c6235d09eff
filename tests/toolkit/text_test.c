/* The toolkit's text reader. */
#include "tests/fuzz/mock_setup.h"
#include "tests/toolkit/suite.h"

#include <inttypes.h>
#include <weft/toolkit/text.h>

/* Reads lines of "INTEGER REAL REST", and refuses with an account of them. */
static const void *read_rows(weft_setup *setup)
{
    weft_text file = {.comment = '~', .continuation = '\\', .separators = ";"};
    const char *seen = "";
    weft_text_open(&file, setup, "f");
    while (weft_text_line(&file)) {
        int64_t node = weft_text_integer(&file, weft_text_word(&file), "the node", -9, INT64_MAX);
        double rate = weft_text_real(&file, weft_text_word(&file), "the rate", 0, 1000);
        seen =
            text("%s[%u %" PRId64 " %g <%s>]", seen, file.line, node, rate, weft_text_rest(&file));
    }
    return weft_refuse(setup, "%s", seen);
}

static const char *const cases[][2] = {
    {"~ note\n\n1\t2.5 two words ;\r\n -2;1e2 ~ note", "[3 1 2.5 <two words>][4 -2 100 <>]"},
    {"1 \\ \n .5\n1e2 5.", "[1 1 0.5 <>][3 100 5 <>]"},
    {"9223372036854775807 1", "[1 9223372036854775807 1 <>]"},
    {"9223372036854775808 1", "f:1: the node must be from -9 to"},
    {"1 1\n2 0,5\n", "f:2: the rate is \"0,5\", which has a comma; write a decimal point"},
    {"2.5 1", "f:1: the node must be a whole number"},
    {"1", "f:1: the rate is missing"},
    {"1 nan", "f:1: the rate must be a number, not \"nan\""},
    {"0x10 1", "f:1: the node must be a number"},
    {"1 .", "f:1: the rate must be a number"},
    {"1 1e999", "f:1: the rate is too large"},
    {"1 -1", "f:1: the rate must be at least 0"},
    {"1 1001", "f:1: the rate must be at most 1000"},
    {"1 1\n1 \\", "f:2: the file is cut off"},
};

START_TEST(the_text_reader_gives_the_value_or_names_the_fault)
{
    const char *contents = cases[_i][0];
    struct mock_setup mock = {.files = {{"f", (const uint8_t *)contents, strlen(contents)}}};
    mock_run(&mock, read_rows);
    assert_contains(mock.message, cases[_i][1]);
}
END_TEST

void add_text_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_text_reader_gives_the_value_or_names_the_fault, 0, COUNT(cases));
}
