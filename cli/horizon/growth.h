/* The growth model of local virtual times on a ring, from Ziganurova, Novotny and Shchur,
 * "Model for the evolution of the time profile in optimistic parallel discrete event
 * simulations". Sites advance by exponential steps of mean F. In the optimistic model, B
 * times N random sites then each drop to a random neighbour's time, if that is lower.
 *
 * The paper does not say which sites advance, so there are two readings. */
#ifndef CLI_HORIZON_GROWTH_H
#define CLI_HORIZON_GROWTH_H

#include <weft/random.h>

enum growth_rule {
    EVERY_SITE,   /* each site advances once */
    RANDOM_SITES, /* N sites are drawn, so some advance twice and some not at all */
    CONSERVATIVE, /* only local minima advance, and nothing drops (Korniss et al.) */
    GROWTH_RULES
};

struct growth {
    enum growth_rule rule;
    double forward;   /* F */
    double rollbacks; /* B */
    weft_rng rng;
    size_t sites; /* N */
    double *times;
};

void growth_step(struct growth *growth);

#endif
