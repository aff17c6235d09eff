/* u0 has a closed form once the other two are chosen, and those are found by one search
 * inside another. That needs no derivatives, which the law lacks at q_c. */
#include "cli/horizon/fit.h"

#include <math.h>

enum { SCAN_POINTS = 12, NARROWINGS = 8 };

const struct law papers_law = {.u0 = 1, .q_c = 0.115, .exponent = 1.73};

struct problem {
    const struct observation *seen;
    size_t count;
    struct law law;
};

double law_speed(const struct law *law, double q)
{
    return q > law->q_c ? law->u0 * pow(q - law->q_c, law->exponent) : 0;
}

static void settle_u0(struct problem *problem)
{
    double products = 0;
    double squares = 0;
    double speeds = 0;
    problem->law.u0 = 1;
    for (size_t i = 0; i < problem->count; i++) {
        double unit = law_speed(&problem->law, problem->seen[i].q);
        products += unit * problem->seen[i].speed;
        squares += unit * unit;
        speeds += problem->seen[i].speed * problem->seen[i].speed;
    }
    problem->law.u0 = squares > 0 ? products / squares : 0;
    problem->law.residual =
        sqrt(fmax(0, speeds - problem->law.u0 * products) / (double)problem->count);
}

/* Scans a range, then the part around its best point, and so on. `settle` fills in the
 * parameters that depend on this one, and the residual. */
static void minimise(struct problem *problem, double *parameter, double low, double high,
                     void (*settle)(struct problem *))
{
    struct law best = {.residual = INFINITY};
    double best_at = low;
    for (int round = 0; round < NARROWINGS; round++) {
        double step = (high - low) / SCAN_POINTS;
        for (int i = 0; i <= SCAN_POINTS; i++) {
            *parameter = low + i * step;
            settle(problem);
            if (problem->law.residual < best.residual) {
                best = problem->law;
                best_at = *parameter;
            }
        }
        low = fmax(low, best_at - step);
        high = fmin(high, best_at + step);
    }
    problem->law = best;
}

static void settle_exponent(struct problem *problem)
{
    minimise(problem, &problem->law.exponent, 0.1, 6, settle_u0);
}

struct law law_fit(const struct observation *seen, size_t count)
{
    struct problem problem = {.seen = seen, .count = count};
    minimise(&problem, &problem.law.q_c, -1, 1, settle_exponent);
    return problem.law;
}
