#include "cli/horizon/growth.h"

#include <math.h>

static void advance(struct growth *growth, size_t site)
{
    growth->times[site] -= growth->forward * log(1 - weft_uniform(&growth->rng));
}

/* All sites decide at once, so each looks at its neighbours' times before the step. */
static void advance_minima(struct growth *growth)
{
    const double *times = growth->times;
    double first = times[0];
    double left = times[growth->sites - 1];
    for (size_t site = 0; site < growth->sites; site++) {
        double own = times[site];
        if (own <= left && own <= (site + 1 < growth->sites ? times[site + 1] : first))
            advance(growth, site);
        left = own;
    }
}

static void roll_back(struct growth *growth)
{
    double *times = growth->times;
    size_t sites = growth->sites;
    /* Rounded at random, so that a small ring has the right mean too. */
    uint64_t drops = (uint64_t)(growth->rollbacks * (double)sites + weft_uniform(&growth->rng));
    for (; drops; drops--) {
        size_t draw = weft_below(&growth->rng, 2 * sites);
        size_t site = draw / 2;
        size_t neighbour = site + 1 + draw % 2 * (sites - 2);
        neighbour -= neighbour >= sites ? sites : 0;
        times[site] = times[neighbour] < times[site] ? times[neighbour] : times[site];
    }
}

void growth_step(struct growth *growth)
{
    if (growth->rule == CONSERVATIVE) {
        advance_minima(growth);
        return;
    }
    for (size_t i = 0; i < growth->sites; i++)
        advance(growth, growth->rule == EVERY_SITE ? i : weft_below(&growth->rng, growth->sites));
    roll_back(growth);
}
