/* Values with units, and the result's `config`. */
#include "tests/host/config/suite.h"

#include <inttypes.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static weft_sim *probe_with(const char *option, const char *value)
{
    weft_sim *sim = configure(PROBE);
    weft_set(sim, text("probe.%s", option), value);
    return sim;
}

static const weft_value *result_of(weft_sim *sim)
{
    ck_assert_msg(weft_run(sim) == WEFT_OK, "%s", weft_error(sim));
    return weft_result(sim);
}

static void set_all(weft_sim *sim, const weft_value *group, const char *prefix)
{
    for (size_t i = 0; i < weft_value_count(group); i++) {
        const weft_value *leaf = weft_value_at(group, i);
        const char *key = text("%s%s", prefix, weft_value_name(leaf));
        weft_type type = weft_value_type(leaf);
        if (type == WEFT_VALUE_OBJECT)
            set_all(sim, leaf, text("%s.", key));
        else if (type == WEFT_VALUE_TEXT)
            weft_set(sim, key, weft_value_text(leaf));
        else if (type == WEFT_VALUE_REAL)
            weft_set(sim, key, text("%.17g", weft_value_real(leaf)));
        else if (type != WEFT_VALUE_NULL)
            weft_set(sim, key, text("%" PRId64, weft_value_integer(leaf)));
    }
}

static void assert_equal(const weft_value *a, const weft_value *b)
{
    ck_assert_str_eq(weft_value_name(a), weft_value_name(b));
    ck_assert_int_eq(weft_value_type(a), weft_value_type(b));
    ck_assert_int_eq(weft_value_integer(a), weft_value_integer(b));
    ck_assert(weft_value_real(a) == weft_value_real(b));
    ck_assert_str_eq(weft_value_text(a), weft_value_text(b));
    ck_assert_uint_eq(weft_value_count(a), weft_value_count(b));
    for (size_t i = 0; i < weft_value_count(a); i++)
        assert_equal(weft_value_at(a, i), weft_value_at(b, i));
}

/* From another folder, so that a path that stayed relative shows. */
static void assert_config_runs_again(const weft_value *result)
{
    ck_assert(chdir("..") == 0);
    weft_sim *sim = configure("%s", "");
    set_all(sim, weft_value_find(result, "config"), "");
    const weft_value *again = result_of(sim);
    assert_same_answer(result, again);
    assert_equal(weft_value_find(result, "model"), weft_value_find(again, "model"));
    assert_equal(weft_value_find(result, "config"), weft_value_find(again, "config"));
}

/* The probe's unit is a millisecond, and its tick a nanosecond. */
static const struct {
    const char *option, *text;
    int64_t value;
} quantities[] = {
    {"delay", "100", 100000000},
    {"delay", "0.1", 100000},
    {"delay", "50us", 50000},
    {"delay", "50 \u00b5s", 50000},
    {"delay", "1.5 h", 5400000000000},
    {"delay", "2MIN", 120000000000},
    {"delay", "123456ticks", 123456},
    {"delay", "0.0000005", 1},
    {"delay", "0.00000149999999999999999999", 1},
    {"delay", "4611686018427.387903", WEFT_TIME_MAX},
    {"delay", "9007199254.740993", 9007199254740993},
    {"delay", "0e999999999999999999999", 0},
    {"delay", "2 hours", 7200000000000},
    {"delay", "30 Minutes", 1800000000000},
    {"delay", "1 day", 86400000000000},
    {"delay", "3\u00a0msecs", 3000000},
    {"delay", "1 tick", 1},
    {"pause", "5 microseconds", 5000},
    {"room", "2 kilobytes", 2000},
    {"room", "2Gi", 2147483648},
    {"room", "0b", 0},
    {"room", "0b11 B", 3},
    {"real", "-0b101", -5},
    {"real", "0x10", 16},
    {"pause", "200ns", 200},
    {"pause", "0.5", 500000000},
    {"room", "512MiB", 536870912},
    {"room", "1.5 gb", 1500000000},
    {"room", "4096", 4096},
    {"count", "-1200e-2", -12},
    {"count", "9223372036854775807", INT64_MAX},
    {"small", "10", 10},
    {"flag", "TRUE", 1},
    {"flag", "off", 0},
};

START_TEST(quantities_are_exact_and_survive_a_rerun)
{
    const weft_value *result = result_of(probe_with(quantities[_i].option, quantities[_i].text));
    ck_assert_int_eq(integer_at(result, text("model.%s", quantities[_i].option)),
                     quantities[_i].value);
    assert_config_runs_again(result);
}
END_TEST

static const struct {
    const char *option, *text, *value;
} texts[] = {
    {"colour", "GREEN", "green"},
    {"delay", "Off", "off"},
    {"label", "\"a b\"", "a b"},
    {"label", "\"\"a\"\"", "\"a\""},
    {"label", "\"\u201ca\u201d\"", "\u201ca\u201d"},
    {"label", "a=b", "a=b"},
    {"label", "", ""},
};

START_TEST(words_and_texts_survive_a_rerun)
{
    const weft_value *result = result_of(probe_with(texts[_i].option, texts[_i].text));
    ck_assert_str_eq(text_at(result, text("model.%s", texts[_i].option)), texts[_i].value);
    assert_config_runs_again(result);
}
END_TEST

static const struct refusal bad_values[] = {
    {"probe.count=2.5", "--set: probe.count: 2.5 is not an integer"},
    {"probe.count=1.00000000000000000001", "is not an integer"},
    {"probe.count=9223372036854775808", "does not fit in 64 bits"},
    {"probe.count=", "expected an integer"},
    {"probe.count=12abc", "expected an integer"},
    {"probe.small=0", "from 1 to 10"},
    {"probe.share=1.01", "from 0 to 1"},
    {"probe.share=0,25", "decimal comma"},
    {"probe.count=1,000", "thousands separator"},
    {"probe.room=1,048,576B", "thousands separator"},
    {"probe.count=4k", "not \"4k\"; write it with no unit or suffix"},
    {"probe.real=1Gbps", "no unit or suffix. Its meaning: any real"},
    {"probe.delay=1h30min", "write one number"},
    {"probe.delay=5mss", "unknown unit"},
    {"probe.real=nan", "expected a number"},
    {"probe.real=inf", "expected a number"},
    {"probe.real=1e999", "out of range"},
    {"probe.flag=2", "expected a boolean"},
    {"probe.colour=gree", "expected one of red|green|blue"},
    {"probe.colour=\u201cred\u201d", "curly quotes"},
    {"probe.delay=soon", "or one of auto|off"},
    {"probe.delay=-1", "cannot be negative"},
    {"probe.delay=0.4ns", "would round to 0"},
    {"probe.delay=5parsecs", "unknown unit"},
    {"probe.delay=4611686018427387904ticks", "simulated time ends"},
    {"probe.delay=1e400", "simulated time ends"},
    {"probe.pause=5ticks", "unknown unit"},
    {"probe.room=5Mbit", "unknown unit"},
    {"model=faulty end_time=5s", "this model's unit is not"},
    {"workers=0", "from 1 to 4096"},
    {"workers=4097", "from 1 to 4096"},
    {"seed=-9223372036854775809", "does not fit in 64 bits"},
    {"memory_limit=512", "at least 1MiB"},
    {"timewrap.window=off", "the nearest known key is \"timewarp.window\""},
    {"probe.count.more=1", "unknown key"},
};

START_TEST(a_bad_value_is_refused_with_its_cause)
{
    assert_contains(run_error(WEFT_BAD_INPUT, PROBE "%s", bad_values[_i].input),
                    bad_values[_i].message);
}
END_TEST

START_TEST(config_shows_defaults_and_effective_values)
{
    const weft_value *config = weft_value_find(run(PROBE "workers=4 end_time=2500us"), "config");
    ck_assert_int_eq(integer_at(config, "workers"), 1);
    ck_assert_int_eq(integer_at(config, "seed"), 1);
    ck_assert_int_gt(integer_at(config, "memory_limit"), 1 << 20);
    ck_assert(real_at(config, "end_time") == 2.5 && real_at(config, "probe.share") == 0.25);
    ck_assert_str_eq(text_at(config, "transport"), "threads");
    ck_assert_int_eq(weft_value_type(weft_value_find(config, "gvt")), WEFT_VALUE_NULL);
    ck_assert_ptr_null(weft_value_find(config, "schedule"));
}
END_TEST

static const char *const reruns[] = {
    "model=phold phold.lps=16 end_time=3.3 workers=2 seed=18446744073709551615",
    PROBE "probe.real=0.1234567890123456789 probe.input=in probe.log= seed=-2 end_time=never",
    "model=faulty sync=sequential end_time=1ticks plugin_path=here:there",
};

START_TEST(config_is_enough_to_run_again)
{
    assert_config_runs_again(run("%s", reruns[_i]));
}
END_TEST

START_TEST(a_plugin_named_by_path_runs_again_from_anywhere)
{
    ck_assert(symlink(text("%s/probe.so", plugin_folder()), "probe.so") == 0);
    unsetenv("WEFT_PLUGIN_PATH");
    assert_config_runs_again(run("model=probe.so sync=sequential probe.count=3"));
}
END_TEST

/* No locale is sure to be installed, so this compiles one that has only a decimal comma. */
static void use_decimal_comma(void)
{
    write_file(
        "comma.def",
        "LC_NUMERIC\ndecimal_point \",\"\nthousands_sep \".\"\ngrouping 3\nEND LC_NUMERIC\n");
    write_file("charmap", "<code_set_name> ASCII\n<escape_char> /\nCHARMAP\n<U002C> /x2c\n<U002E> "
                          "/x2e\nEND CHARMAP\n");
    shell("localedef -c -f ./charmap -i ./comma.def ./comma");
    setenv("LOCPATH", ".", 1);
    ck_assert_ptr_nonnull(setlocale(LC_NUMERIC, "comma"));
    unsetenv("LOCPATH");
}

START_TEST(the_locale_changes_nothing_and_is_left_alone)
{
    use_decimal_comma();
    write_file("a.cfg", "probe = { share = 0.75; };");
    const weft_value *result = run(PROBE "a.cfg probe.real=1.5");
    ck_assert(real_at(result, "model.share") == 0.75 && real_at(result, "model.real") == 1.5);
    ck_assert_str_eq(text("%.1f", 1.5), "1,5");
}
END_TEST

START_TEST(an_error_stays_and_is_the_result)
{
    weft_sim *sim = configure("missing.cfg " PROBE);
    ck_assert_ptr_null(weft_result(sim));
    ck_assert_int_eq(weft_run(sim), WEFT_BAD_INPUT);
    ck_assert_str_eq(text_at(weft_result(sim), "status"), "error");
    assert_contains(text_at(weft_result(sim), "error"), "missing.cfg");
    ck_assert_str_eq(text_at(weft_result(sim), "version"), weft_version());
}
END_TEST

START_TEST(a_simulation_runs_once)
{
    weft_sim *sim = configure(PROBE);
    const weft_value *result = result_of(sim);
    ck_assert_int_eq(weft_run(sim), WEFT_BAD_INPUT);
    ck_assert_str_eq(text_at(result, "status"), "drained");
}
END_TEST

void add_value_tests(TCase *tests)
{
    tcase_add_loop_test(tests, quantities_are_exact_and_survive_a_rerun, 0, COUNT(quantities));
    tcase_add_loop_test(tests, words_and_texts_survive_a_rerun, 0, COUNT(texts));
    tcase_add_loop_test(tests, a_bad_value_is_refused_with_its_cause, 0, COUNT(bad_values));
    tcase_add_test(tests, config_shows_defaults_and_effective_values);
    tcase_add_loop_test(tests, config_is_enough_to_run_again, 0, COUNT(reruns));
    tcase_add_test(tests, a_plugin_named_by_path_runs_again_from_anywhere);
    tcase_add_test(tests, the_locale_changes_nothing_and_is_left_alone);
    tcase_add_test(tests, an_error_stays_and_is_the_result);
    tcase_add_test(tests, a_simulation_runs_once);
}
