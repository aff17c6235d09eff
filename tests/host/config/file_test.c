/* Config files: syntax, encodings, includes, keys and limits. */
#include "tests/host/config/suite.h"

#include <iconv.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const weft_value *run_text(const char *config)
{
    write_file("a.cfg", config);
    return run(PROBE "a.cfg");
}

static const char *error_in(const char *config)
{
    write_file("a.cfg", config);
    return run_error(WEFT_BAD_INPUT, PROBE "a.cfg");
}

static void write_bytes(const char *path, const void *bytes, size_t size)
{
    FILE *file = fopen(path, "wb");
    ck_assert(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0);
}

static char *repeated(const char *part, int times)
{
    char *whole = text("%*s", (int)strlen(part) * times, "");
    for (char *at = whole; times-- > 0;)
        at = stpcpy(at, part);
    return whole;
}

static const struct {
    const char *literal;
    int64_t value;
} integers[] = {
    {"5000000000", 5000000000},
    {"4294967297", 4294967297},
    {"0xFFFFFFFF", 4294967295},
    {"5000000000L", 5000000000},
    {"0x7fffffffffffffffLL", INT64_MAX},
    {"-9223372036854775808", INT64_MIN},
    {"9007199254740993.0", 9007199254740993},
    {"1e2", 100},
    {"100.", 100},
    {"+010", 10},
    {"0b1111", 15},
    {"-0o17", -15},
    {"10 small /* no unit */ = 2", 10},
    {"10,small = 2", 10},
};

START_TEST(integers_read_as_written)
{
    const weft_value *result = run_text(text("probe = { count = %s; };", integers[_i].literal));
    ck_assert_int_eq(integer_at(result, "model.count"), integers[_i].value);
}
END_TEST

/* Each follows two good lines, and comes before another. */
static const struct refusal bad_lines[] = {
    {"seed = 18446744073709551616;", "does not fit in 64 bits"},
    {"seed = 0x10000000000000000;", "does not fit in 64 bits"},
    {"probe = { real = .; };", "\".\" is not a number"},
    {"probe = { real = 1e999; };", "1e999 is out of range"},
    {"probe = { real = 1e-999; };", "1e-999 is out of range"},
    {"/* seed = 2;", "comment is never closed"},
    {"\" seed = 2;", "quote that is never closed"},
    {"probe = { label = \"x\\\"; };", "quote that is never closed"},
    {"probe = { label = \"a\\x00b\"; };", "cannot hold"},
    {"probe = { seed = 2;", "{ is never closed"},
    {"seed = 2; };", "syntax error at }"},
    {"seed = 1 2;", "syntax error at 2"},
    {"seed = 1 \"us\";", "syntax error at \"us\""},
    {"end_time = 50us;", "a unit needs quotes"},
    {"probe = { share = 0,25; };", "0,25 has a decimal comma"},
    {"seed = 25,000;", "25,000 has a thousands separator or a decimal comma"},
    {"seed = 1,000,000;", "1,000,000 has a thousands separator;"},
    {"seed = 1.000.000;", "1.000.000 has a thousands separator;"},
    {"seed = 1_000;", "1_000 has a thousands separator;"},
    {"seed = 1'000;", "1'000 has a thousands separator;"},
    {"seed = 10 000;", "10 000 has a thousands separator;"},
    {"seed = 10\u202f000;", "has a thousands separator;"},
    {"probe = { share = 0,125; };", "0,125 has a decimal comma"},
    {"seed = 0b12;", "\"0b12\" is not a number"},
    {"end_time = 2 hours;", "a unit needs quotes: \"2 hours\""},
    {"end_time = 5 \u00b5s", "a unit needs quotes: \"5 \u00b5s\""},
    {"probe = { share = 5%};", "a unit needs quotes: \"5%\""},
    {"seed =", "seed has no value"},
    {"seed = # none", "seed has no value"},
    {"seed = ;", "seed has no value"},
    {"seed = pin = true;", "seed has no value"},
    {"probe = { count = };", "count has no value"},
    {"trace = /tmp/a;", "a path needs double quotes"},
    {"trace = ./a;", "a path needs double quotes"},
    {"trace = C:\\a;", "text needs double quotes"},
    {"trace = \"runs\\trace.txt\";", "trace: in quotes, the backslash of \\t"},
    {"probe = { input = \"data\\net\"; };", "probe.input: in quotes, the backslash of \\n"},
    {"partition = \"build\\ring.so\";", "the backslash of \\r"},
    {"trace = \"runs\\\";", "one after a backslash does not close it"},
    {"@include \"parts\\a.cfg\"", "a backslash does not separate folders"},
    {"@include \"~nobody/a.cfg\"", "only ~/ at the start"},
    {"@include \"$HOME/a.cfg\"", "variables in a path are not expanded"},
    {"gvt = \u201cmattern\u201d;", "curly quote"},
    {"gvt = \"mattern\u201d;", "curly quote"},
    {"gvt = 'mattern';", "double quotes"},
    {"gvt = mattern;", "double quotes"},
    {"seed\u00a0= 2;", "no-break space"},
    {"probe.count = 2;", "write a group"},
    {"seed = 2; pin = true; seed = 3;", "duplicate key \"seed\""},
    {"Seed = 2;", "letter case matters in keys: write \"seed\""},
    {"Probe = { count = 2; };", "letter case matters in keys: write \"probe\""},
    {"wrokers = 2;", "unknown key \"wrokers\"; the nearest known key is \"workers\""},
    {"probe = { cuont = 2; };", "\"probe.cuont\"; the nearest known key is \"probe.count\""},
    {"count = 2;", "the nearest known key is \"probe.count\""},
    {"probe = { end_time = 2; };", "the nearest known key is \"end_time\""},
    {"porbe = { count = 2; };", "the nearest known key is \"probe\""},
    {"checkpiont = { };", "the nearest known key is \"checkpoint\""},
    {"timewarp = { windw = 1; };", "the nearest known key is \"timewarp.window\""},
    {"probe = 2;", "expected a group"},
    {"checkpoint = \"run.ckpt\";", "expected a group"},
    {"checkpoint = { every = 1; };", "needs checkpoint.path"},
    {"seed = { };", "expected an integer, not a group"},
    {"seed = [\"1\"];", "expected an integer, not a list"},
    {"seed = true;", "expected an integer, not true"},
    {"seed = \"many\";", "expected an integer, not \"many\""},
    {"probe = { input = false; };", "expected a path"},
    {"partition = 1;", "expected a plugin's name"},
    {"plugin_path = [1, 2];", "only quoted text"},
    {"probe = { small = 11; };", "11 is out of range: it must be from 1 to 10"},
    {"@include \".\"", "it is a folder"},
    {"@include \"missing.cfg\"", "missing.cfg: No such file"},
    {"@include missing.cfg", "needs a path"},
    {"@include \"a.cfg\"", "does a file include itself?"},
};

START_TEST(a_bad_line_is_named_with_its_file_and_cause)
{
    const char *error = error_in(text("/* one\n two */\n%s\nworkers = 1;\n", bad_lines[_i].input));
    assert_contains(error, "a.cfg:3: ");
    assert_contains(error, bad_lines[_i].message);
}
END_TEST

START_TEST(comments_and_quotes_hide_each_other)
{
    const weft_value *result = run_text("# \" /*\n// \"\n/* \" # */ probe : {\n"
                                        "label = \"/* # \\\" 1,5 \"\n\"@include\\\\\",count=2}\n"
                                        "# no newline ends this");
    ck_assert_str_eq(text_at(result, "model.label"), "/* # \" 1,5 @include\\");
    ck_assert_int_eq(integer_at(result, "model.count"), 2);
}
END_TEST

START_TEST(an_empty_file_sets_nothing)
{
    write_file("a.cfg", "");
    assert_contains(run_error(WEFT_BAD_INPUT, "a.cfg"), "no model is chosen");
}
END_TEST

START_TEST(a_misspelt_model_key_is_an_unknown_key)
{
    write_file("a.cfg", "modle = \"probe\";");
    assert_contains(run_error(WEFT_BAD_INPUT, "a.cfg"), "nearest known key is \"model\"");
}
END_TEST

static const struct {
    const char *encoding, *start, *line_end, *label;
} forms[] = {
    {"UTF-8", "\ufeff", "\n", "Z\u00fcrich \U0001F680"},
    {"UTF-8", "", " \t\r\n", "Z\u00fcrich"},
    {"UTF-8", "", "\r", "Z\u00fcrich"},
    {"UTF-16LE", "\ufeff", "\r\n", "Z\u00fcrich \U0001F680"},
    {"UTF-16BE", "\ufeff", "\n", "Z\u00fcrich \U0001F680"},
    {"UTF-16LE", "", "\n", "\u4e00"},
    {"UTF-16BE", "", "\r\n", "\u4e00"},
    {"ISO-8859-1", "", "\n", "Z\u00fcrich"},
    {"WINDOWS-1252", "", "\r\n", "5 \u20ac \u2013 \u00e9"},
};

static void write_encoded(const char *encoding, char *utf8)
{
    char encoded[512];
    char *out = encoded;
    size_t left = strlen(utf8);
    size_t room = sizeof encoded;
    iconv_t converter = iconv_open(encoding, "UTF-8");
    ck_assert((intptr_t)converter != -1 && iconv(converter, &utf8, &left, &out, &room) == 0);
    iconv_close(converter);
    write_bytes("a.cfg", encoded, sizeof encoded - room);
}

START_TEST(every_encoding_and_line_end_reads_alike)
{
    const char *end = forms[_i].line_end;
    char *config = text("%s# comment%sprobe = {\tlabel = \"%s\"; };%sseed = 7;", forms[_i].start,
                        end, forms[_i].label, end);
    write_encoded(forms[_i].encoding, config);
    const weft_value *result = run(PROBE "a.cfg");
    ck_assert_str_eq(text_at(result, "model.label"), forms[_i].label);
    ck_assert_int_eq(integer_at(result, "config.seed"), 7);

    write_encoded(forms[_i].encoding, text("%s%ssede = 1;", config, end));
    assert_contains(run_error(WEFT_BAD_INPUT, PROBE "a.cfg"), "a.cfg:4: ");
}
END_TEST

START_TEST(what_is_no_text_file_is_refused)
{
    const char with_nul[] = "seed = 2;\n\0seed = 3;\n";
    write_bytes("nul.cfg", with_nul, sizeof with_nul - 1);
    assert_contains(run_error(WEFT_BAD_INPUT, "nul.cfg"), "nul.cfg:2: this is binary");
    write_bytes("half.cfg", "\xff\xfe#\0\x3d\xd8", 6);
    assert_contains(run_error(WEFT_BAD_INPUT, "half.cfg"), "binary");
    assert_contains(run_error(WEFT_BAD_INPUT, "."), "it is a folder");
    assert_contains(run_error(WEFT_BAD_INPUT, "missing.cfg"), "missing.cfg: No such file");
}
END_TEST

START_TEST(includes_and_paths_follow_the_file_that_holds_them)
{
    char here[4096];
    ck_assert(getcwd(here, sizeof here) && mkdir("top", 0700) == 0 && mkdir("top/sub", 0700) == 0);
    write_file("top/a.cfg", text("@include \"%s/seed.cfg\"\nprobe = {\n  @include \"sub/b.cfg\"\n"
                                 "  log = \"./out\";\n};",
                                 here));
    write_file("seed.cfg", "\ufeffseed = 9; # no newline");
    write_file("top/sub/b.cfg", "input = \"in\";\n@include \"c.cfg\"");
    write_file("top/sub/c.cfg", "count = 5000000000;");
    write_file("c.cfg", "count = 1;");
    const weft_value *result = run(PROBE "top/a.cfg");
    ck_assert_int_eq(integer_at(result, "config.seed"), 9);
    ck_assert_int_eq(integer_at(result, "model.count"), 5000000000);
    ck_assert_str_eq(text_at(result, "model.input"), text("%s/top/sub/in", here));
    ck_assert_str_eq(text_at(result, "model.log"), text("%s/top/out", here));
    result = run(PROBE "top/a.cfg probe.input=mine");
    ck_assert_str_eq(text_at(result, "model.input"), text("%s/mine", here));

    write_file("top/sub/c.cfg", "\n\n\n\ncuont = 1;");
    assert_contains(run_error(WEFT_BAD_INPUT, PROBE "top/a.cfg"), "top/sub/c.cfg:5: ");
    write_file("top/sub/c.cfg", "\n\n\n\nlog = \"\";");
    assert_contains(run_error(WEFT_BAD_INPUT, PROBE "top/a.cfg"), "top/a.cfg:4: duplicate");
}
END_TEST

START_TEST(a_value_may_be_missing_at_the_end_or_come_on_the_next_line)
{
    assert_contains(error_in("pin = false;\nseed =\n\n"), "a.cfg:2: seed has no value");
    ck_assert_int_eq(integer_at(run_text("probe = { flag =\ntrue\ncount =\n3 }"), "model.flag"), 1);
}
END_TEST

START_TEST(a_tilde_is_the_home_folder_unless_a_folder_has_that_name)
{
    char here[4096];
    ck_assert(getcwd(here, sizeof here) && mkdir("home", 0700) == 0);
    setenv("HOME", text("%s/home", here), 1);
    write_file("home/b.cfg", "seed = 8;");
    const weft_value *result = run_text("@include \"~/b.cfg\"\nprobe = { input = \"~/in\"; };");
    ck_assert_int_eq(integer_at(result, "config.seed"), 8);
    ck_assert_str_eq(text_at(result, "model.input"), text("%s/home/in", here));
    ck_assert_str_eq(text_at(run(PROBE "probe.log=~/o"), "model.log"), text("%s/home/o", here));
    ck_assert(mkdir("~", 0700) == 0);
    ck_assert_str_eq(text_at(run(PROBE "probe.log=~/o"), "model.log"), text("%s/~/o", here));
}
END_TEST

START_TEST(a_doubtful_value_keeps_its_meaning_and_gives_a_warning)
{
    write_file("a.cfg", "model = \"probe\";\nprobe = { count = 4.000; log = \"out\\\\a\";\n"
                        "real = 4.000; small = 4.0; label = \"a\\tb\"; };");
    struct outcome outcome = shell("weft run a.cfg --json");
    assert_contains(outcome.out, "\"count\": 4,");
    assert_contains(outcome.out, "\"label\": \"a\\tb\"");
    assert_contains(outcome.err, "a.cfg:2: probe.count: 4.000 is read with a decimal point");
    assert_contains(outcome.err, "a.cfg:2: probe.log: out\\a has a backslash");
    ck_assert_ptr_null(strstr(outcome.err, "a.cfg:3"));
}
END_TEST

START_TEST(set_wins_over_a_file_read_before_or_after)
{
    write_file("a.cfg", "seed = 2; probe = { count = 3; };");
    const weft_value *result = run(PROBE "seed=4 seed=5 a.cfg probe.count=6");
    ck_assert_int_eq(integer_at(result, "config.seed"), 5);
    ck_assert_int_eq(integer_at(result, "model.count"), 6);
}
END_TEST

START_TEST(groups_of_plugins_not_chosen_may_stay)
{
    const weft_value *result = run_text("phold = { lps = 4; }; unresolved = { anything = 1; };");
    ck_assert_ptr_null(weft_value_find(result, "config.phold"));
}
END_TEST

START_TEST(what_is_past_a_limit_is_refused)
{
    write_file("huge.cfg", "");
    ck_assert(truncate("huge.cfg", (16 << 20) + 1) == 0);
    assert_contains(run_error(WEFT_BAD_INPUT, "huge.cfg"), "too large: the limit is 16777216");
    assert_contains(run_error(WEFT_BAD_INPUT, "/dev/zero"), "too large");
    assert_contains(error_in(repeated("a = {", 33)), "nest too deeply");
    assert_contains(error_in(repeated("a = 1;", 10001)), "too many settings");
    assert_contains(error_in(text("%s = 1;", repeated("k", 201))), "too long");
    assert_contains(error_in(text("seed = 1.%s;", repeated("0", 200))), "not a number");
    write_file("b.cfg", "");
    assert_contains(error_in(repeated("@include \"b.cfg\"\n", 1000)), "too many includes");
    run_text(repeated("@include \"b.cfg\"\n", 999));
}
END_TEST

void add_file_tests(TCase *tests)
{
    tcase_add_loop_test(tests, integers_read_as_written, 0, COUNT(integers));
    tcase_add_loop_test(tests, a_bad_line_is_named_with_its_file_and_cause, 0, COUNT(bad_lines));
    tcase_add_test(tests, comments_and_quotes_hide_each_other);
    tcase_add_test(tests, an_empty_file_sets_nothing);
    tcase_add_test(tests, a_misspelt_model_key_is_an_unknown_key);
    tcase_add_loop_test(tests, every_encoding_and_line_end_reads_alike, 0, COUNT(forms));
    tcase_add_test(tests, what_is_no_text_file_is_refused);
    tcase_add_test(tests, includes_and_paths_follow_the_file_that_holds_them);
    tcase_add_test(tests, a_value_may_be_missing_at_the_end_or_come_on_the_next_line);
    tcase_add_test(tests, a_tilde_is_the_home_folder_unless_a_folder_has_that_name);
    tcase_add_test(tests, a_doubtful_value_keeps_its_meaning_and_gives_a_warning);
    tcase_add_test(tests, set_wins_over_a_file_read_before_or_after);
    tcase_add_test(tests, groups_of_plugins_not_chosen_may_stay);
    tcase_add_test(tests, what_is_past_a_limit_is_refused);
}
