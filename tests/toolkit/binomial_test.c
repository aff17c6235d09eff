/* The binomial distribution against its closed form, and its two limits for a huge n. */
#include "tests/toolkit/chi_squared.h"
#include "tests/toolkit/suite.h"

#include <weft/random.h>

enum { DRAWS = 200000, BINS = 1001 };

struct trials {
    uint64_t n;
    double p;
};

static double exact_misfit(struct trials drawn, double p)
{
    double counts[BINS] = {0};
    double chances[BINS] = {0};
    weft_rng rng = weft_rng_seeded(5, drawn.n);
    for (int i = 0; i < DRAWS; i++) {
        uint64_t k = weft_binomial(&rng, drawn.n, drawn.p);
        if (k > drawn.n || k >= BINS)
            ck_abort_msg("a draw is out of range");
        counts[k]++;
    }
    double n = (double)drawn.n;
    double log_choices = 0;
    for (int k = 0; k < BINS && k <= n; k++) {
        chances[k] = exp(log_choices + k * log(p) + (n - k) * log1p(-p));
        log_choices += log((n - k) / (k + 1));
    }
    return misfit(counts, chances, BINS);
}

/* Both methods, both sides of the mean of 10 that parts them, and small means of a huge n. */
static const struct trials small_means[] = {{1, 0.3},
                                            {5, 0.5},
                                            {19, 0.5},
                                            {20, 0.5},
                                            {21, 0.52},
                                            {100, 0.09},
                                            {100, 0.101},
                                            {100, 0.97},
                                            {1000, 0.4},
                                            {1000, 0.8},
                                            {9999, 1e-4},
                                            {1ull << 53, 3e-16},
                                            {1ull << 53, 5e-15},
                                            {UINT64_MAX, 1e-17}};

START_TEST(binomial_draws_follow_the_closed_form)
{
    struct trials trials = small_means[_i];
    ck_assert_double_lt(exact_misfit(trials, trials.p), 4);
    ck_assert_double_gt(exact_misfit(trials, trials.p * 0.97), 4);
}
END_TEST

static double normal_misfit(struct trials trials, double widening)
{
    enum { PARTS = 100, RESIDUES = 16 };
    double counts[PARTS * RESIDUES] = {0};
    double chances[PARTS * RESIDUES];
    double mean = (double)trials.n * trials.p;
    double deviation = sqrt(mean * (1 - trials.p)) * widening;
    weft_rng rng = weft_rng_seeded(6, trials.n);
    for (int i = 0; i < DRAWS; i++) {
        uint64_t k = weft_binomial(&rng, trials.n, trials.p);
        double below = erfc((mean - (double)k) / deviation / M_SQRT2) / 2;
        /* The residue shows whether the low bits survive. */
        counts[(int)(below * PARTS) * RESIDUES + (int)(k % RESIDUES)]++;
    }
    for (int i = 0; i < COUNT(chances); i++)
        chances[i] = 1.0 / COUNT(chances);
    return misfit(counts, chances, COUNT(chances));
}

static const struct trials large_means[] = {
    {1000000000000u, 0.01}, {1ull << 53, 0.5}, {(1ull << 53) - 1, 0.9}, {UINT64_MAX, 0.3}};

START_TEST(a_huge_binomial_is_normal_down_to_its_low_bits)
{
    ck_assert_double_lt(normal_misfit(large_means[_i], 1), 4);
    ck_assert_double_gt(normal_misfit(large_means[_i], 1.05), 4);
}
END_TEST

START_TEST(a_certain_binomial_has_one_value)
{
    weft_rng rng = weft_rng_seeded(1, 0);
    for (int i = 0; i < 100; i++) {
        ck_assert_uint_eq(weft_binomial(&rng, 0, 0.4), 0);
        ck_assert_uint_eq(weft_binomial(&rng, 0, 1), 0);
        ck_assert_uint_eq(weft_binomial(&rng, UINT64_MAX, 0), 0);
        ck_assert_uint_eq(weft_binomial(&rng, UINT64_MAX, 1), UINT64_MAX);
        ck_assert_uint_eq(weft_binomial(&rng, UINT64_MAX, 5e-324), 0);
    }
    ck_assert_uint_eq(weft_binomial(&rng, 9, -0.1), 0);
    ck_assert_uint_eq(weft_binomial(&rng, 9, 1.1), 0);
    ck_assert_uint_eq(weft_binomial(&rng, 9, NAN), 0);
}
END_TEST

/* Users' digests depend on these values, in every release. */
START_TEST(binomial_draws_never_change)
{
    weft_rng rng = weft_rng_seeded(1, 0);
    uint64_t hash = 0;
    for (int i = 0; i < 10000; i++) {
        struct trials trials =
            i % 3 ? small_means[i % COUNT(small_means)] : large_means[i % COUNT(large_means)];
        hash = weft_mix(hash ^ weft_binomial(&rng, trials.n, trials.p));
    }
    ck_assert_uint_eq(hash, 18072353123833990404u);
}
END_TEST

void add_binomial_tests(TCase *tests)
{
    tcase_add_loop_test(tests, binomial_draws_follow_the_closed_form, 0, COUNT(small_means));
    tcase_add_loop_test(tests, a_huge_binomial_is_normal_down_to_its_low_bits, 0,
                        COUNT(large_means));
    tcase_add_test(tests, a_certain_binomial_has_one_value);
    tcase_add_test(tests, binomial_draws_never_change);
}
