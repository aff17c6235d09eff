#ifndef TESTS_NETWORKS_SUITE_H
#define TESTS_NETWORKS_SUITE_H

#include "tests/support/support.h"

void add_atm_tests(TCase *tests);
void add_dragonfly_tests(TCase *tests);

/* Settings for a sequential run of the model's example. In `options`, a key is the
 * model's unless it starts with a dot. */
const char *example(const char *model, const char *options);

/* A field is within `share` of what is expected. */
#define assert_near(result, path, expected, share)                                                 \
    ck_assert_double_eq_tol(real_at(result, path), expected, (share) * (expected))

/* Time Warp and a conservative protocol give the answer of the sequential run. */
void assert_one_answer(const char *settings, int seed);

#endif
