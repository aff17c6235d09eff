/* Welford's updates, which lose no digits when the samples are large and close together. */
#include "cli/common/statistics.h"

#include <math.h>

void mean_add(struct mean *mean, double sample)
{
    if (!isfinite(sample))
        return;
    double deviation = sample - mean->average;
    mean->count++;
    mean->average += deviation / mean->count;
    mean->squares += deviation * (sample - mean->average);
}

double mean_of(const struct mean *mean)
{
    return mean->count > 0 ? mean->average : NAN;
}

double mean_error(const struct mean *mean)
{
    return mean->count > 1 ? sqrt(mean->squares / (mean->count - 1) / mean->count) : NAN;
}

double mean_deviation(const struct mean *mean)
{
    return mean_error(mean) * sqrt(mean->count);
}

/* The chance that t lies within +-sqrt(freedom) tan(angle); see Abramowitz and Stegun, "Handbook of
 * Mathematical Functions", 26.7.3 and 26.7.4. */
static double t_coverage(double angle, long freedom)
{
    double term = freedom % 2 ? cos(angle) : 1;
    double squared = cos(angle) * cos(angle);
    double sum = 0;
    for (long power = freedom % 2; power <= freedom - 2; power += 2) {
        sum += term;
        term *= squared * (double)(power + 1) / (double)(power + 2);
    }
    return freedom % 2 ? (angle + sin(angle) * sum) / M_PI_2 : sin(angle) * sum;
}

/* Most calls in a row have the same freedom. */
static double t_quantile(long freedom)
{
    static long known_freedom;
    static double known;
    if (freedom == known_freedom)
        return known;
    double low = 0;
    double high = M_PI_2;
    for (int i = 0; i < 55; i++)
        *(t_coverage((low + high) / 2, freedom) < 0.95 ? &low : &high) = (low + high) / 2;
    known_freedom = freedom;
    return known = sqrt((double)freedom) * tan(low);
}

double mean_interval(const struct mean *mean)
{
    return mean->count > 1 ? t_quantile((long)mean->count - 1) * mean_error(mean) : NAN;
}

void line_add(struct line *line, double x, double y)
{
    if (!isfinite(x) || !isfinite(y))
        return;
    double deviation = x - line->x.average;
    mean_add(&line->x, x);
    mean_add(&line->y, y);
    line->products += deviation * (y - line->y.average);
}

double line_slope(const struct line *line)
{
    return line->x.squares > 0 ? line->products / line->x.squares : NAN;
}
