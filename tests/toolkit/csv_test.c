/* The toolkit's CSV reader. */
#include "tests/fuzz/mock_setup.h"
#include "tests/toolkit/suite.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <weft/toolkit/csv.h>

/* Runs `body` on the files "f" and "g", and gives the refusal, or "". */
static const char *refusal_of(const void *(*body)(weft_setup *setup), const char *f, const char *g)
{
    struct mock_setup mock = {
        .files = {{"f", (const uint8_t *)f, strlen(f)}, {"g", (const uint8_t *)g, strlen(g)}}};
    mock_run(&mock, body);
    return text("%s", mock.message);
}

/* Refuses with an account of the rows. */
static const void *read_rows(weft_setup *setup)
{
    weft_csv *csv = weft_csv_read(setup, "f");
    const char *seen = "";
    for (uint32_t row = 0; row < csv->rows; row++) {
        const char *name = weft_csv_text(csv, row, "name");
        double rate = weft_csv_real_or(csv, row, "rate", -9999, 9999, 1e6);
        int64_t size = weft_csv_integer_or(csv, row, "size", 1, 9999, -1);
        seen = text("%s[%s %g %" PRId64 "]", seen, name, rate, size);
    }
    weft_csv_free(csv);
    return weft_refuse(setup, "<%s>", seen);
}

static const char *const cases[][2] = {
    {"name,rate,size\na,,3\nb,2.5\nc", "<[a 1e+06 3][b 2.5 -1][c 1e+06 -1]>"},
    {"\n,,\n SIZE ,\"Name\"\xc2\xa0\r\n\n \"\", ,\n1e2, a b ,,,\n", "<[a b 1e+06 100]>"},
    {"name,rate\n \"a,\"\"b\"\"\r\n\nc\" ,\" 1\"\n12\",2", "<[a,\"b\"\n\nc 1 -1][12\" 2 -1]>"},
    {"name", "<>"},
    {",name,note,note,\n0,a,b,c,d", "<[a 1e+06 -1]>"},
    /* Separators. */
    {";;\nname;rate;weight, kg\na,b;0,5;1", "<[a,b 0.5 -1]>"},
    {"name\tsize\trate\na\t\t-1,5E+2", "<[a -150 -1]>"},
    {"name,\t\trate\na,\t\t2", "<[a 2 -1]>"},
    {"\"a;\"\"b;c\",name\n1,x", "<[x 1e+06 -1]>"},
    {"12\";name\n1;x", "<[x 1e+06 -1]>"},
    {"sep=;\na,b,c;name\n1;x", "<[x 1e+06 -1]>"},
    {"\"sep=|\"\nname|rate\nx|y", "f:3: column \"rate\" must be a number, not \"y\""},
    /* Points and commas. */
    {"name,rate\na,1.234", "<[a 1.234 -1]>"},
    {"name;rate\na;0,234\nb;1234,500", "<[a 0.234 -1][b 1234.5 -1]>"},
    {"name;rate;size\na;1,234;2,0\nb;0,5", "<[a 1.234 2][b 0.5 -1]>"},
    {"name;rate\na;1.234\nb;0.5", "<[a 1.234 -1][b 0.5 -1]>"},
    {"name;rate\na;-1,234", "f:2: column \"rate\" is \"-1,234\", where \",\" may mark decimals or "
                            "thousands; write -1,2340 for decimals, or -1234"},
    {"name;rate\na;0,5\nb;1.234", "f:3: column \"rate\" is \"1.234\", where"},
    {"name;rate\na;0,5\nb;0.5\nc;1,234", "f:4: column \"rate\" is \"1,234\", where"},
    {"name;rate\n1.2;1.234", "f:2: column \"rate\" is \"1.234\", where"},
    {"name,size\na,1.000", "f:2: column \"size\" is \"1.000\", where"},
    {"name;rate\na;1.234,5", "no thousands separator, not \"1.234,5\""},
    {"name;rate\na;1 234,5", "no thousands separator, not \"1 234,5\""},
    {"name,rate\na,\"1,234\"", "f:2: column \"rate\" is \"1,234\", but where commas separate"},
    {"name,rate\na,1,234", "f:2: this row has 3 fields, but the header on line 1 has 2"},
    {"name,rate,size\na,1,234,\nb,1,", "f:2: this row has 4 fields"},
    {"name,rate,size\nb,1,\na,1,234,", "f:3: this row has 4 fields"},
    {"name,rate\na,1,\nb,2,", "<[a 1 -1][b 2 -1]>"},
    /* Other faults. */
    {" \n,,\n", "f:1: the file is empty"},
    {"Stations\nname,rate\n", "with no title above it"},
    {"\nnmae,rate\na,1", "f:2: there is no column \"name\"; the first row must name the columns, "
                         "and it has \"nmae\", \"rate\""},
    {"name,rate,Rate\na,1,2", "f:1: more than one column is named \"rate\""},
    {"name,rate\n\"a\nb\",1\n,2", "f:4: column \"name\" is empty"},
    {"name,rate\na,\"1\nb,2\n", "f:2: column \"rate\" opens a quote that is never closed"},
    {"name,\"rate\"s\n", "f:1: column 2 has text after its closing quote"},
    {"name,rate\na,nan", "f:2: column \"rate\" must be a number, not \"nan\""},
    {"name,rate\na,1e4", "f:2: column \"rate\" must be at most 9999"},
    {"name,size\na,2.5", "f:2: column \"size\" must be a whole number"},
    {"name,size\na,0", "f:2: column \"size\" must be from 1 to 9999"},
};

START_TEST(the_csv_reader_gives_the_value_or_names_the_fault)
{
    assert_contains(refusal_of(read_rows, cases[_i][0], ""), cases[_i][1]);
}
END_TEST

static const void *follow_references(weft_setup *setup)
{
    weft_csv *nodes = weft_csv_read(setup, "f");
    weft_csv *links = weft_csv_read(setup, "g");
    const char *seen = "";
    for (uint32_t row = 0; row < links->rows; row++)
        seen = text("%s[%u]", seen, weft_csv_reference(links, row, "to", nodes, "name"));
    ck_assert_uint_eq(weft_csv_find(nodes, "name", ""), WEFT_CSV_NONE);
    return weft_csv_refuse(links, 1, "<%s>", seen);
}

static const char *const references[][3] = {
    {"name,x\na\n,1\n,2\nA\nb", "to\nb\n\nA\na", "g:4: <[4][3][0]>"},
    {"name\na", "to\na\nc", "g:3: column \"to\" is \"c\", which is not in column \"name\" of f"},
    {"name\na\nb\na", "to\nb", "f:4: column \"name\" has \"a\" on line 2 too"},
    {"id\na", "to\na", "f:1: there is no column \"name\""},
};

START_TEST(a_name_gives_its_row_or_names_the_fault)
{
    assert_contains(refusal_of(follow_references, references[_i][0], references[_i][1]),
                    references[_i][2]);
}
END_TEST

static const void *carry_on_after_a_fault(weft_setup *setup)
{
    weft_csv *tables[] = {weft_csv_read(setup, "f"), NULL};
    ck_assert(weft_csv_has(tables[0], "a") && !weft_csv_has(tables[0], "b"));
    ck_assert_str_eq(weft_csv_text_or(tables[0], 0, "b", "none"), "none");
    ck_assert_str_eq(weft_csv_text(tables[0], 1, "a"), "");
    tables[1] = weft_csv_read(setup, "absent");
    for (int i = 0; i < 2; i++) {
        weft_csv *csv = tables[i];
        ck_assert(csv->failed && csv->rows == 0 && !weft_csv_has(csv, "a"));
        ck_assert_str_eq(weft_csv_text_or(csv, 0, "a", NULL), "");
        ck_assert_double_eq(weft_csv_real(csv, 0, "a", -INFINITY, INFINITY), 0);
        ck_assert_double_eq(weft_csv_real_or(csv, 0, "a", 2, 9, -1), 2);
        ck_assert_int_eq(weft_csv_integer(csv, 0, "a", -9, -2), -2);
        ck_assert_uint_eq(weft_csv_find(csv, "a", "5"), WEFT_CSV_NONE);
        ck_assert_uint_eq(weft_csv_reference(csv, 0, "a", csv, "a"), 0);
        weft_csv_free(csv);
    }
    return setup;
}

START_TEST(a_refused_table_gives_harmless_values)
{
    assert_contains(refusal_of(carry_on_after_a_fault, "a\n5", ""),
                    "f:1: the model asked for row 1");
}
END_TEST

enum { SIDE = 100000 };

static const void *look_everything_up(weft_setup *setup)
{
    weft_csv *csv = weft_csv_read(setup, "f");
    uint32_t right = 0;
    for (uint32_t i = 0; i < csv->rows; i++) {
        char name[16];
        snprintf(name, sizeof name, "n%u", i);
        right += weft_csv_has(csv, name) && weft_csv_find(csv, "n0", name) == i;
    }
    ck_assert_uint_eq(right, SIDE);
    return setup;
}

/* Anything quadratic would pass the limit on time or on memory. */
START_TEST(many_short_rows_under_a_wide_header_take_linear_time)
{
    char *contents = malloc((size_t)SIDE * 16);
    char *end = contents;
    for (int i = 0; i < 2 * SIDE; i++)
        end += sprintf(end, "n%d%c", i % SIDE, i < SIDE - 1 ? ',' : '\n');
    ck_assert_str_eq(refusal_of(look_everything_up, contents, ""), "");
    free(contents);
}
END_TEST

void add_csv_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_csv_reader_gives_the_value_or_names_the_fault, 0, COUNT(cases));
    tcase_add_loop_test(tests, a_name_gives_its_row_or_names_the_fault, 0, COUNT(references));
    tcase_add_test(tests, a_refused_table_gives_harmless_values);
    tcase_add_test(tests, many_short_rows_under_a_wide_header_take_linear_time);
}
