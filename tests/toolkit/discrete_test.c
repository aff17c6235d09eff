/* Weighted draws against their weights. */
#include "tests/fuzz/mock_setup.h"
#include "tests/toolkit/chi_squared.h"
#include "tests/toolkit/suite.h"

#include <float.h>
#include <weft/toolkit/discrete.h>

enum { MOST = 40 };

static void run_accepted(const void *(*body)(weft_setup *setup))
{
    struct mock_setup mock = {0};
    mock_run(&mock, body);
    ck_assert_str_eq(mock.message, "");
}

/* A third are zero, but never the first two. They add up to 1. */
static void make_chances(weft_rng *rng, double *chances, int count)
{
    double sum = 0;
    for (int i = 0; i < count; i++) {
        chances[i] = i < 2 ? 1 : weft_chance(rng, 1.0 / 3) ? 0 : weft_lognormal(rng, -1, 1);
        sum += chances[i];
    }
    for (int i = 0; i < count; i++)
        chances[i] /= sum;
}

static const void *draw_from_random_tables(weft_setup *setup)
{
    const double scales[] = {1, 1e-310, 37, DBL_MAX};
    weft_rng rng = weft_rng_seeded(2, 0);
    for (int count = 2; count <= MOST; count++) {
        double chances[MOST];
        double weights[MOST];
        double counts[MOST] = {0};
        make_chances(&rng, chances, count);
        for (int i = 0; i < count; i++)
            weights[i] = chances[i] * scales[count % COUNT(scales)] * 1.5;
        const weft_discrete *table = weft_discrete_new(setup, weights, (size_t)count);
        for (int i = 0; i < 100000; i++)
            counts[weft_discrete_draw(&rng, table)]++;
        for (int i = 0; i < count; i++)
            ck_assert(chances[i] > 0 || counts[i] == 0);
        ck_assert_double_lt(misfit(counts, chances, count), 4);
        chances[0] += 0.01;
        chances[1] -= 0.01;
        ck_assert_double_gt(misfit(counts, chances, count), 4);
    }
    return setup;
}

START_TEST(discrete_draws_follow_their_weights)
{
    run_accepted(draw_from_random_tables);
}
END_TEST

/* A stream whose next number is `bits`. */
static weft_rng about_to_give(uint64_t bits)
{
    return (weft_rng){{0, weft_rotate(bits, 64 - 17)}};
}

static const void *draw_at_column_edges(weft_setup *setup)
{
    const double weights[] = {0, 0.1, 0, 0.7, 1e-300, 0, 0.2, 0};
    const weft_discrete *table = weft_discrete_new(setup, weights, 8);
    for (uint64_t column = 0; column < 8; column++) {
        weft_rng bottom = about_to_give(column << 61);
        weft_rng top = about_to_give((column << 61) - 1);
        weft_rng copy = bottom;
        ck_assert_uint_eq(weft_random(&copy), column << 61);
        ck_assert_double_gt(weights[weft_discrete_draw(&bottom, table)], 0);
        ck_assert_double_gt(weights[weft_discrete_draw(&top, table)], 0);
    }
    return setup;
}

START_TEST(the_most_extreme_draws_miss_a_zero_weight)
{
    run_accepted(draw_at_column_edges);
}
END_TEST

static const struct {
    double weights[2];
    size_t count;
    const char *message;
} faults[] = {
    {{1, -1}, 2, "the weight -1 at index 1"},
    {{NAN, 1}, 2, "nan at index 0"},
    {{1, INFINITY}, 2, "the weight inf at index 1"},
    {{0, 0}, 2, "needs a weight above 0, and none of its 2 is"},
    {{1, 1}, 0, "needs a weight above 0"},
    {{1, 1}, SIZE_MAX, "more than 4294967295"},
};

static const void *draw_from_faulty_table(weft_setup *setup)
{
    const weft_discrete *table =
        weft_discrete_new(setup, faults[setup->seed].weights, faults[setup->seed].count);
    weft_rng rng = weft_rng_seeded(1, 0);
    for (int i = 0; i < 20; i++)
        ck_assert_uint_eq(weft_discrete_draw(&rng, table), 0);
    return table;
}

START_TEST(bad_weights_refuse_the_run_and_give_a_harmless_table)
{
    struct mock_setup mock = {.view.seed = (uint64_t)_i};
    mock_run(&mock, draw_from_faulty_table);
    assert_contains(mock.message, faults[_i].message);
}
END_TEST

/* Users' digests depend on these values, in every release. */
static const void *hash_draws(weft_setup *setup)
{
    const double weights[] = {3, 0, 0.1, 7, 2.5, 2.5, 1};
    const weft_discrete *table = weft_discrete_new(setup, weights, COUNT(weights));
    weft_rng rng = weft_rng_seeded(1, 0);
    uint64_t hash = 0;
    for (int i = 0; i < 10000; i++)
        hash = weft_mix(hash ^ weft_discrete_draw(&rng, table));
    ck_assert_uint_eq(hash, 1607825384867500858u);
    return setup;
}

START_TEST(discrete_draws_never_change)
{
    run_accepted(hash_draws);
}
END_TEST

void add_discrete_tests(TCase *tests)
{
    tcase_add_test(tests, discrete_draws_follow_their_weights);
    tcase_add_test(tests, the_most_extreme_draws_miss_a_zero_weight);
    tcase_add_loop_test(tests, bad_weights_refuse_the_run_and_give_a_harmless_table, 0,
                        COUNT(faults));
    tcase_add_test(tests, discrete_draws_never_change);
}
