/* Digests depend on every bit that this file computes, and on how many draws each
 * function takes, so none of it may change. Of libm it uses only sqrt, frexp, ldexp
 * and floor, which IEEE 754 defines exactly. */
#include "ziggurat.h"

#include <float.h>
#include <math.h>
#include <string.h>
#include <weft/random.h>

#if FLT_EVAL_METHOD != 0
#error "Weft needs doubles that are evaluated as doubles (on i386: -msse2 -mfpmath=sse)"
#endif

/* ln 2 in two parts, the first of which any exponent multiplies exactly. */
static const double ln2_high = 0x1.62e42fee00000p-1;
static const double ln2_low = 0x1.a39ef35793c76p-33;

/* For a positive normal x = m * 2^e with m in [sqrt(1/2), sqrt(2)):
 * ln x = e ln 2 + 2 atanh(s), where s = (m - 1) / (m + 1) is at most 0.172. */
static inline double log_of_normal(double x)
{
    const uint64_t root_half = 0x3fe6a09e667f3bcdu;
    const uint64_t one = 0x3ff0000000000000u;
    uint64_t bits = 0;
    memcpy(&bits, &x, sizeof bits);
    bits += one - root_half;
    double exponent = (double)((int)(bits >> 52) - 1023);
    bits = (bits & 0xfffffffffffffu) + root_half;
    double m = 0;
    memcpy(&m, &bits, sizeof m);

    double s = (m - 1) / (m + 1);
    double z = s * s;
    double z2 = z * z;
    double z4 = z2 * z2;
    double low = (2.0 / 3 + z * (2.0 / 5)) + z2 * (2.0 / 7 + z * (2.0 / 9));
    double high = (2.0 / 11 + z * (2.0 / 13)) + z2 * (2.0 / 15 + z * (2.0 / 17));
    return (exponent * (ln2_high + ln2_low) + 2 * s) + s * z * (low + z4 * high);
}

double weft_log(double x)
{
    if (x >= DBL_MIN && x <= DBL_MAX)
        return log_of_normal(x);
    if (x > 0)
        return x > 1 ? x : log_of_normal(x * 0x1p64) - 64 * (ln2_high + ln2_low);
    return x == 0 ? -HUGE_VAL : (double)NAN;
}

double weft_exp(double x)
{
    if (!(x > -746 && x < 710))
        return x < 0 ? 0 : x * HUGE_VAL;
    double whole = floor(x / (ln2_high + ln2_low) + 0.5);
    double rest = (x - whole * ln2_high) - whole * ln2_low;
    double sum = 1;
    for (int term = 14; term > 0; term--)
        sum = 1 + sum * rest / term;
    return ldexp(sum, (int)whole);
}

/* A random point of a random layer. */
static inline double ziggurat_point(weft_rng *rng, const struct layer **layer)
{
    uint64_t bits = weft_random(rng);
    *layer = &ziggurat[bits % ZIGGURAT_LAYERS];
    return (double)(int64_t)(bits >> 11) * ((*layer)->x * 0x1p-53);
}

/* For the one point in 45 that is not under the layer above. */
__attribute__((noinline)) static double ziggurat_edge(weft_rng *rng, const struct layer *layer,
                                                      double x)
{
    while (x >= layer[1].x) {
        double height = 1 - weft_uniform(rng);
        if (layer == ziggurat)
            return layer[1].x - log_of_normal(height);
        if (x < -log_of_normal(layer->y + height * (layer[1].y - layer->y)))
            break;
        x = ziggurat_point(rng, &layer);
    }
    return x;
}

/* With mean 1. */
static inline double standard_exponential(weft_rng *rng)
{
    const struct layer *layer = NULL;
    double x = ziggurat_point(rng, &layer);
    return __builtin_expect(x < layer[1].x, 1) ? x : ziggurat_edge(rng, layer, x);
}

double weft_exponential(weft_rng *rng, double mean)
{
    return mean >= 0 ? mean * standard_exponential(rng) : (double)NAN;
}

/* Marsaglia's polar method. Its second value is dropped, since it would be state. */
double weft_normal(weft_rng *rng, double mean, double deviation)
{
    if (!(deviation >= 0))
        return (double)NAN;
    for (;;) {
        double x = 2 * weft_uniform(rng) - 1;
        double y = 2 * weft_uniform(rng) - 1;
        double square = x * x + y * y;
        if (square < 1 && square > 0)
            return mean + deviation * x * sqrt(-2 * log_of_normal(square) / square);
    }
}

double weft_lognormal(weft_rng *rng, double mu, double sigma)
{
    return weft_exp(weft_normal(rng, mu, sigma));
}

/* Marsaglia and Tsang, "A Simple Method for Generating Gamma Variables". */
double weft_gamma(weft_rng *rng, double shape, double scale)
{
    if (!(shape > 0 && shape <= DBL_MAX && scale >= 0))
        return (double)NAN;
    if (shape < 1) {
        scale *= weft_exp(-standard_exponential(rng) / shape);
        shape += 1;
    }
    double d = shape - 1.0 / 3;
    for (;;) {
        double x = weft_normal(rng, 0, 1);
        double v = 1 + x / sqrt(9 * d);
        v = v * v * v;
        if (v > 0 && -standard_exponential(rng) < x * x / 2 + d * (1 - v + weft_log(v)))
            return scale * d * v;
    }
}

double weft_weibull(weft_rng *rng, double shape, double scale)
{
    if (!(shape > 0 && scale >= 0))
        return (double)NAN;
    return scale * weft_exp(weft_log(standard_exponential(rng)) / shape);
}

double weft_pareto(weft_rng *rng, double shape, double minimum)
{
    if (!(shape > 0 && minimum > 0))
        return (double)NAN;
    return minimum * weft_exp(standard_exponential(rng) / shape);
}

double weft_triangular(weft_rng *rng, double low, double mode, double high)
{
    double width = high - low;
    if (!(low <= mode && mode <= high && width <= DBL_MAX))
        return (double)NAN;
    double rising = width > 0 ? (mode - low) / width : 0;
    double u = weft_uniform(rng);
    double x =
        u < rising ? low + width * sqrt(u * rising) : high - width * sqrt((1 - u) * (1 - rising));
    /* The width may have been rounded up. */
    return x < low ? low : x > high ? high : x;
}

static uint64_t whole_part(double x)
{
    return x < 0x1p63 ? (uint64_t)x : (uint64_t)INT64_MAX;
}

uint64_t weft_geometric(weft_rng *rng, double success)
{
    if (!(success > 0 && success < 1))
        return 0;
    /* Below 1e-6, 1 - success would lose its digits. */
    double rate = success < 1e-6 ? success + success * success / 2 : -weft_log(1 - success);
    return whole_part(standard_exponential(rng) / rate);
}

/* Of `trials` uniform points in [0, 1), how many fall below `share`. The middle
 * point has a beta distribution, and halves the question. */
static uint64_t binomial(weft_rng *rng, uint64_t trials, double share)
{
    uint64_t below = 0;
    while (trials > 16) {
        uint64_t rank = trials / 2 + 1;
        double left = weft_gamma(rng, (double)rank, 1);
        double middle = left / (left + weft_gamma(rng, (double)(trials + 1 - rank), 1));
        if (middle < share) {
            below += rank;
            trials -= rank;
            share = (share - middle) / (1 - middle);
        } else {
            trials = rank - 1;
            share /= middle;
        }
    }
    for (; trials > 0; trials--)
        below += weft_chance(rng, share);
    return below;
}

/* Counts the arrivals of a unit-rate process up to time `mean`, in strides while
 * that is long (Knuth, "Seminumerical Algorithms", 3.4.1). */
uint64_t weft_poisson(weft_rng *rng, double mean)
{
    if (!(mean > 0 && mean < 0x1p62))
        return 0;
    uint64_t arrivals = 0;
    while (mean > 16) {
        uint64_t stride = whole_part(mean * 0.875);
        double time = weft_gamma(rng, (double)stride, 1);
        if (time >= mean)
            return arrivals + binomial(rng, stride - 1, mean / time);
        arrivals += stride;
        mean -= time;
    }
    for (;; arrivals++) {
        mean -= standard_exponential(rng);
        if (mean <= 0)
            return arrivals;
    }
}
