/* The generator against published vectors, and the distributions against closed forms. */
#include "tests/toolkit/chi_squared.h"
#include "tests/toolkit/suite.h"
#include "toolkit/ziggurat.h"

#include <math.h>
#include <weft/random.h>

/* What the authors' xoroshiro128plusplus.c gives from the state {1, 2}. */
START_TEST(the_generator_gives_the_reference_vector)
{
    const uint64_t expected[] = {393217u,
                                 669327710093319u,
                                 1732421326133921491u,
                                 11394790081659126983u,
                                 9555452776773192676u,
                                 3586421180005889563u,
                                 1691397964866707553u,
                                 10735626796753111697u,
                                 15216282715349408991u,
                                 14247243556711267923u};
    weft_rng rng = {{1, 2}};
    for (int i = 0; i < COUNT(expected); i++)
        ck_assert_uint_eq(weft_random(&rng), expected[i]);
    /* SplitMix64's first output from the seed 0. */
    ck_assert_uint_eq(weft_mix(0x9e3779b97f4a7c15u), 0xe220a8397b1dcdafu);
}
END_TEST

START_TEST(log_and_exp_agree_with_libm)
{
    weft_rng rng = weft_rng_seeded(1, 0);
    double worst = 0;
    for (int i = 0; i < 100000; i++) {
        double x = ldexp(0.5 + weft_uniform(&rng), i % 2 ? 0 : (int)weft_below(&rng, 2080) - 1060);
        double y = (weft_uniform(&rng) - 0.5) * 1400;
        worst = fmax(worst, fmax(fabs(weft_log(x) / log(x) - 1), fabs(weft_exp(y) / exp(y) - 1)));
    }
    ck_assert_double_lt(worst, 2e-15);
    ck_assert(weft_log(1) == 0 && weft_log(0) == -INFINITY && isnan(weft_log(-1)));
    ck_assert(weft_exp(0) == 1 && weft_exp(-1e9) == 0 && isinf(weft_exp(1e9)) &&
              isnan(weft_exp(NAN)));
}
END_TEST

START_TEST(the_ziggurat_has_equal_layers_on_the_curve)
{
    double area = ziggurat[0].x * ziggurat[1].y;
    ck_assert_double_eq_tol(area, (ziggurat[1].x + 1) * exp(-ziggurat[1].x), 1e-16);
    for (const struct layer *layer = ziggurat + 1; layer < ziggurat + ZIGGURAT_LAYERS; layer++) {
        ck_assert_double_eq_tol(layer[1].y, exp(-layer[1].x), 1e-15);
        ck_assert_double_eq_tol(layer->x * (layer[1].y - layer->y), area, 1e-15);
    }
}
END_TEST

/* Chi-squared over 1,000 equally likely bins, and the tail beyond the layers. */
START_TEST(exponential_draws_follow_their_distribution)
{
    enum { BINS = 1000, EACH = 2000 };
    double counts[BINS] = {0};
    double beyond = 0;
    weft_rng rng = weft_rng_seeded(3, 0);
    for (int i = 0; i < BINS * EACH; i++) {
        double x = weft_exponential(&rng, 1);
        counts[(int)(-expm1(-x) * BINS)]++;
        beyond += x > 8.5;
    }
    double chi_squared = 0;
    for (int i = 0; i < BINS; i++)
        chi_squared += (counts[i] - EACH) * (counts[i] - EACH) / EACH;
    ck_assert_double_eq_tol(chi_squared, BINS - 1, 4 * sqrt(2.0 * BINS));
    double expected = exp(-8.5) * BINS * EACH;
    ck_assert_double_eq_tol(beyond, expected, 4 * sqrt(expected));
}
END_TEST

enum { KINDS = 12 };

static double draw(weft_rng *rng, int kind)
{
    switch (kind) {
    case 0:
        return weft_uniform(rng);
    case 1:
        return (double)weft_below(rng, 10);
    case 2:
        return weft_exponential(rng, 3);
    case 3:
        return weft_normal(rng, 5, 2);
    case 4:
        return weft_lognormal(rng, 0, 0.5);
    case 5:
        return weft_gamma(rng, 0.5, 2);
    case 6:
        return weft_gamma(rng, 7, 2);
    case 7:
        return weft_weibull(rng, 2, 1);
    case 8:
        return weft_pareto(rng, 10, 9);
    case 9:
        return (double)weft_geometric(rng, 0.25);
    case 10:
        return (double)weft_poisson(rng, 4);
    default:
        return (double)weft_poisson(rng, 1000);
    }
}

START_TEST(each_distribution_has_its_mean_and_variance)
{
    const double moments[KINDS][2] = {{0.5, 1.0 / 12},
                                      {4.5, 8.25},
                                      {3, 9},
                                      {5, 4},
                                      {exp(0.125), (exp(0.25) - 1) * exp(0.25)},
                                      {1, 2},
                                      {14, 28},
                                      {sqrt(M_PI) / 2, 1 - M_PI / 4},
                                      {10, 1.25},
                                      {3, 12},
                                      {4, 4},
                                      {1000, 1000}};
    const int draws = 100000;
    weft_rng rng = weft_rng_seeded(7, (uint64_t)_i);
    double sum = 0;
    double squares = 0;
    for (int i = 0; i < draws; i++) {
        double off = draw(&rng, _i) - moments[_i][0];
        sum += off;
        squares += off * off;
    }
    ck_assert_double_lt(fabs(sum / draws), 4 * sqrt(moments[_i][1] / draws));
    ck_assert_double_eq_tol(squares / draws / moments[_i][1], 1, 0.05);
}
END_TEST

/* Users' digests depend on these bits, in every release. */
START_TEST(the_distributions_never_change)
{
    weft_rng rng = weft_rng_seeded(1, 0);
    uint64_t hash = 0;
    for (int i = 0; i < 1000 * KINDS; i++) {
        double value = draw(&rng, i % KINDS);
        uint64_t bits = 0;
        memcpy(&bits, &value, sizeof bits);
        hash = weft_mix(hash ^ bits);
    }
    ck_assert_uint_eq(hash, 9465688691639349140u);
}
END_TEST

/* The share of a triangle on [-2, 6] that lies below x. */
static double triangle_below(double x, double mode)
{
    if (x < mode)
        return (x + 2) * (x + 2) / (8 * (mode + 2));
    return x < 6 ? 1 - (6 - x) * (6 - x) / (8 * (6 - mode)) : 1;
}

static double triangular_misfit(double drawn_mode, double mode)
{
    enum { BINS = 64 };
    double counts[BINS] = {0};
    double chances[BINS];
    weft_rng rng = weft_rng_seeded(4, 0);
    for (int i = 0; i < 200000; i++)
        counts[(int)((weft_triangular(&rng, -2, drawn_mode, 6) + 2) * 8)]++;
    for (int i = 0; i < BINS; i++)
        chances[i] = triangle_below((i + 1) / 8.0 - 2, mode) - triangle_below(i / 8.0 - 2, mode);
    return misfit(counts, chances, BINS);
}

static const double modes[] = {-2, 0.3, 2, 6};

START_TEST(triangular_draws_follow_the_closed_form)
{
    ck_assert_double_lt(triangular_misfit(modes[_i], modes[_i]), 4);
    ck_assert_double_gt(triangular_misfit(modes[_i], modes[_i] + (modes[_i] < 6 ? 0.2 : -0.2)), 4);
}
END_TEST

START_TEST(a_triangle_may_be_a_point_but_not_out_of_order)
{
    weft_rng rng = weft_rng_seeded(1, 0);
    ck_assert_double_eq(weft_triangular(&rng, 3, 3, 3), 3);
    ck_assert_double_nan(weft_triangular(&rng, 1, 0, 2));
    ck_assert_double_nan(weft_triangular(&rng, 1, 3, 2));
    ck_assert_double_nan(weft_triangular(&rng, 1, NAN, 2));
    ck_assert_double_nan(weft_triangular(&rng, 1, 2, INFINITY));
    weft_rng gives_zero = {{0, 0}};
    for (int i = 1; i < 10; i++)
        ck_assert_double_ge(weft_triangular(&gives_zero, i * 0.1, i * 0.1, 1e9), i * 0.1);
}
END_TEST

START_TEST(triangular_draws_never_change)
{
    weft_rng rng = weft_rng_seeded(1, 0);
    uint64_t hash = 0;
    for (int i = 0; i < 10000; i++) {
        double value = weft_triangular(&rng, -2.1, modes[i % COUNT(modes)], 6);
        uint64_t bits = 0;
        memcpy(&bits, &value, sizeof bits);
        hash = weft_mix(hash ^ bits);
    }
    ck_assert_uint_eq(hash, 7522596299595963027u);
}
END_TEST

void add_random_tests(TCase *tests)
{
    tcase_add_test(tests, the_generator_gives_the_reference_vector);
    tcase_add_test(tests, log_and_exp_agree_with_libm);
    tcase_add_test(tests, the_ziggurat_has_equal_layers_on_the_curve);
    tcase_add_test(tests, exponential_draws_follow_their_distribution);
    tcase_add_loop_test(tests, each_distribution_has_its_mean_and_variance, 0, KINDS);
    tcase_add_test(tests, the_distributions_never_change);
    tcase_add_loop_test(tests, triangular_draws_follow_the_closed_form, 0, COUNT(modes));
    tcase_add_test(tests, a_triangle_may_be_a_point_but_not_out_of_order);
    tcase_add_test(tests, triangular_draws_never_change);
}
