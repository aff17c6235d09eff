/* Pearson's test of counts against probabilities. */
#ifndef TESTS_TOOLKIT_CHI_SQUARED_H
#define TESTS_TOOLKIT_CHI_SQUARED_H

#include <math.h>

/* How far the counts are from the chances, in standard deviations, by Wilson and Hilferty's
 * approximation. A right distribution gives more than 4 once in 30,000 times. Bins that expect
 * fewer than 10 draws are pooled with their neighbours. */
static inline double misfit(const double *counts, const double *chances, int bins)
{
    double draws = 0;
    for (int i = 0; i < bins; i++)
        draws += counts[i];
    double sum = 0;
    double freedom = -1;
    double seen = 0;
    double expected = 0;
    double still_expected = draws;
    for (int i = 0; i < bins; i++) {
        seen += counts[i];
        expected += chances[i] * draws;
        still_expected -= chances[i] * draws;
        if (i == bins - 1 || (expected >= 10 && still_expected >= 10)) {
            sum += (seen - expected) * (seen - expected) / expected;
            freedom++;
            seen = expected = 0;
        }
    }
    double variance = 2 / (9 * freedom);
    return (cbrt(sum / freedom) - (1 - variance)) / sqrt(variance);
}

#endif
