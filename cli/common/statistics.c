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
