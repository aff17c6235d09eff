/* The binomial distribution: by inversion for a small mean, and otherwise by the transformed
 * rejection (BTRS) of Hoermann, "The Generation of Binomial Random Variates".
 *
 * As in random.c, digests depend on every bit and every draw, so none of this may change. Of libm
 * it uses only sqrt, floor and fabs. */
#include <math.h>
#include <weft/random.h>

/* ln(1 + x). The quotient makes up for the rounding of the sum. */
static double log_one_plus(double x)
{
    double sum = 1 + x;
    return sum == 1 ? x : weft_log(sum) * (x / (sum - 1));
}

static uint64_t by_inversion(weft_rng *rng, double n, double p)
{
    double chance_of_none = weft_exp(n * log_one_plus(-p));
    double odds = p / (1 - p);
    /* Rounding may leave the chances' sum just below the draw, which is then taken again. */
    for (;;) {
        double left = weft_uniform(rng);
        double chance = chance_of_none;
        for (uint32_t k = 0; chance > 0; k++) {
            if (left < chance)
                return k;
            left -= chance;
            chance *= (n - k) * odds / (k + 1);
        }
    }
}

/* ln k! less Stirling's (k + 1/2) ln(k + 1) - (k + 1) + ln(2 pi) / 2. */
static double stirling_error(double k)
{
    const double log_root_two_pi = 0.91893853320467274178;
    double z = k + 1;
    if (k >= 16) {
        double w = 1 / (z * z);
        return (1.0 / 12 - w * (1.0 / 360 - w * (1.0 / 1260 - w / 1680))) / z;
    }
    double factorial = 1;
    for (int i = 2; i <= (int)k; i++)
        factorial *= i;
    return weft_log(factorial) - ((k + 0.5) * weft_log(z) - z + log_root_two_pi);
}

/* ln((k + step)! / (k! (k + 1)^step)). Its rounding error grows with the step and not with k,
 * where a difference of log-factorials would have no digit left at k = 2^50. */
static double log_rise(double k, double step)
{
    return (k + step + 0.5) * log_one_plus(step / (k + 1)) - step +
           (stirling_error(k + step) - stirling_error(k));
}

/* ln(P(mode + step) / P(mode)), where `failures` is n - mode. */
static double log_chance_ratio(double mode, double failures, double p, double step)
{
    double slope = weft_log((failures + 1) * p / ((mode + 1) * (1 - p)));
    return step * slope - log_rise(mode, step) - log_rise(failures, -step);
}

/* For p <= 1/2 and np >= 10; the letters are the paper's. It draws the step from the mode, so
 * that a result past 2^53 keeps its low bits. */
static uint64_t by_rejection(weft_rng *rng, uint64_t n, double p)
{
    double mean = (double)n * p;
    double mode = floor(mean + p);
    double failures = (double)(n - (uint64_t)mode);
    double deviation = sqrt(mean * (1 - p));
    double b = 1.15 + 2.53 * deviation;
    double a = -0.0873 + 0.0248 * b + 0.01 * p;
    double c = (mean - mode) + 0.5;
    double alpha = (2.83 + 5.1 / b) * deviation;
    double squeeze = 0.92 - 4.2 / b;
    for (;;) {
        double u = weft_uniform(rng) - 0.5;
        double v = 1 - weft_uniform(rng);
        double edge = 0.5 - fabs(u);
        double step = floor((2 * a / edge + b) * u + c);
        /* 2^40 is over 500 deviations for any n, and keeps the step an exact integer. */
        if (step < -mode || step > failures || fabs(step) > 0x1p40)
            continue;
        if ((edge >= 0.07 && v <= squeeze) || weft_log(v * alpha / (a / (edge * edge) + b)) <=
                                                  log_chance_ratio(mode, failures, p, step))
            return (uint64_t)mode + (uint64_t)(int64_t)step;
    }
}

static uint64_t rarer_outcomes(weft_rng *rng, uint64_t n, double p)
{
    return (double)n * p < 10 ? by_inversion(rng, (double)n, p) : by_rejection(rng, n, p);
}

uint64_t weft_binomial(weft_rng *rng, uint64_t n, double p)
{
    if (!(p >= 0 && p <= 1))
        return 0;
    return p <= 0.5 ? rarer_outcomes(rng, n, p) : n - rarer_outcomes(rng, n, 1 - p);
}
