/* Totals past 64 bits, integers past 2^53, and the bins of histograms. */
#include "tests/host/results/suite.h"

#include <inttypes.h>
#include <string.h>

#define LARGEST "9223372036854775807"

/* There are 4 LPs and 10 rounds. Each digest is that of Weft's first release. */
static const struct {
    const char *settings, *json, *digest;
} totals[] = {
    {"tally.amount=250000000000000000", "1e19", "51c6607749917730"},
    {"tally.amount=-250000000000000000", "-1e19", "87ed48a361860e53"},
    {"tally.amount=" LARGEST, "\"368934881474191032280\"", "a261ed969c09bd2d"},
    {"tally.amount=-9223372036854775808", "\"-368934881474191032320\"", "e9e261c1ad1f11bc"},
    /* The low 64 bits are 0. */
    {"tally.amount=4611686018427387904", "\"184467440737095516160\"", "e9e261c1ad1f11bc"},
    /* Past 64 bits and back. */
    {"tally.amount=" LARGEST " tally.turn=5", "0", "e9e261c1ad1f11bc"},
};

static void assert_total(const weft_value *result, int row)
{
    json_t *expected = json_loads(totals[row].json, JSON_DECODE_ANY, NULL);
    weft_type type = json_is_string(expected) ? WEFT_VALUE_TEXT
                     : json_is_real(expected) ? WEFT_VALUE_REAL
                                              : WEFT_VALUE_INTEGER;
    ck_assert_int_eq(weft_value_type(weft_value_find(result, "model.sum")), type);
    if (type == WEFT_VALUE_TEXT)
        ck_assert_str_eq(text_at(result, "model.sum"), json_string_value(expected));
    else
        ck_assert_double_eq(real_at(result, "model.sum"), json_number_value(expected));
    ck_assert_str_eq(text_at(result, "digest"), totals[row].digest);
    json_decref(expected);
}

START_TEST(a_total_is_exact_over_workers_and_checkpoints)
{
    const char *model = text("model=tally tally.lps=4 tally.rounds=10 %s", totals[_i].settings);
    assert_total(run("%s sync=sequential", model), _i);
    assert_total(run("%s sync=timewarp workers=4", model), _i);
    run("%s sync=cmb workers=3 end_time=5 checkpoint.path=c checkpoint.every=2", model);
    assert_total(resume("c", "workers=2 end_time=never"), _i);
}
END_TEST

START_TEST(weft_total_warns_if_it_cannot_give_the_value)
{
    assert_contains(warnings_of(TALLY "tally.amount=" LARGEST " tally.lps=2 tally.put=copy"),
                    "tally: the counter \"sum\" does not fit in 64 bits");
    ck_assert_str_eq(warnings_of(TALLY "tally.amount=" LARGEST " tally.put=copy"), "");
    ck_assert_str_eq(warnings_of(TALLY "tally.amount=" LARGEST " tally.lps=2"), "");
}
END_TEST

static const struct {
    const char *digits;
    bool as_text;
} integers[] = {
    {"0", false},
    {"9007199254740991", false},
    {"9007199254740992", false},
    {"9007199254740993", true},
    {"9007199254740994", false},
    {"-9007199254740993", true},
    {"1000000000000000000", false},
    {"1152921504606846976", true}, /* 2^60 is a double, but prints as 1152921504606847000 */
    {"1152921504606847000", true},
    {LARGEST, true},
    {"-9223372036854775808", true},
};

START_TEST(json_has_text_for_a_setting_that_a_double_would_change_and_totals_stay_numbers)
{
    static const char *const commands[] = {"run", "sweep --repeat 2"};
    const char *digits = integers[_i].digits;
    const char *quote = integers[_i].as_text ? "\"" : "";
    for (int i = 0; i < COUNT(commands); i++) {
        struct outcome outcome =
            shell("weft %s --json --set model=tally --set tally.amount=%s --set seed=%s --set "
                  "schedule.seed=%s",
                  commands[i], digits, digits, digits);
        ck_assert_msg(outcome.status == 0 && outcome.json, "%s", outcome.err);
        assert_contains(outcome.out, text("\"amount\": %s%s%s,", quote, digits, quote));
        assert_contains(outcome.out, text("\"%ssum\": %s,", i ? "model." : "", digits));
        if (*digits == '-')
            continue;
        const char *seed = text("\"seed\": %s%s%s,", quote, digits, quote);
        assert_contains(outcome.out, seed);
        assert_contains(strstr(outcome.out, seed) + 1, seed);
    }
}
END_TEST

static const struct {
    int64_t from, step, count;
    double width; /* of the shown bins */
} samples[] = {
    {3, 1, 40, 1},
    {0, 1, 200, 5},
    {250, 1, 20, 2},
    {2000000, 7, 5000, 8192},
    {-2035000, 7, 5000, 8192},
    {0, 1, 100000, 2560},
    {-70000, 1, 100000, 2560},
    {-1, -1, 30000, 640},
    {123456789, 0, 10, 0x1p19},
    {INT64_MAX, -1, 10, 0x1p55},
    {INT64_MIN, INT64_C(1) << 50, 1 << 14, 11 * 0x1p55},
};

START_TEST(each_bin_holds_exactly_the_samples_between_its_edges)
{
    const weft_value *bins = weft_value_find(
        run(TALLY "tally.from=%" PRId64 " tally.step=%" PRId64 " tally.samples=%" PRId64,
            samples[_i].from, samples[_i].step, samples[_i].count),
        "model.samples.bins");
    const weft_value *counts = weft_value_find(bins, "counts");
    ck_assert_double_eq(real_at(bins, "width"), samples[_i].width);
    ck_assert_uint_le(weft_value_count(counts), 48);
    int64_t expected[49] = {0};
    uint64_t offset = (uint64_t)samples[_i].from - (uint64_t)integer_at(bins, "from");
    for (int64_t i = 0; i < samples[_i].count; i++, offset += (uint64_t)samples[_i].step) {
        uint64_t bin = offset / (uint64_t)samples[_i].width;
        expected[bin < 48 ? bin : 48]++;
    }
    for (size_t i = 0; i < 49; i++) {
        ck_assert_int_eq(weft_value_integer(weft_value_at(counts, i)), expected[i]);
        ck_assert_int_eq(expected[i] > 0, i < weft_value_count(counts));
    }
}
END_TEST

void add_numbers_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_total_is_exact_over_workers_and_checkpoints, 0, COUNT(totals));
    tcase_add_test(tests, weft_total_warns_if_it_cannot_give_the_value);
    tcase_add_loop_test(
        tests, json_has_text_for_a_setting_that_a_double_would_change_and_totals_stay_numbers, 0,
        COUNT(integers));
    tcase_add_loop_test(tests, each_bin_holds_exactly_the_samples_between_its_edges, 0,
                        COUNT(samples));
}
