/* The least-squares fit of u = u0 (q - q_c)^exponent, where u is 0 below q_c. */
#ifndef CLI_HORIZON_FIT_H
#define CLI_HORIZON_FIT_H

#include <stddef.h>

struct law {
    double u0;
    double q_c;
    double exponent;
    double residual; /* root mean square */
};

struct observation {
    double q;
    double speed;
};

/* The fit that Ziganurova, Novotny and Shchur give. */
extern const struct law papers_law;

double law_speed(const struct law *law, double q);
/* Three parameters need at least four values of q to mean anything. */
struct law law_fit(const struct observation *seen, size_t count);

#endif
