/* For tests that run a model's example config from etc/, with some options changed. */
#ifndef TESTS_SUPPORT_EXAMPLE_H
#define TESTS_SUPPORT_EXAMPLE_H

#include "tests/support/support.h"

/* Settings for a sequential run of the model's example. In `options`, a key is the
 * model's unless it starts with a dot. */
const char *example(const char *model, const char *options);

/* A field is within `share` of what is expected. */
#define assert_near(result, path, expected, share)                                                 \
    ck_assert_double_eq_tol(real_at(result, path), expected, (share) * (expected))

/* Time Warp and a conservative protocol give the answer of the sequential run. */
void assert_one_answer(const char *settings, int seed);

#endif
