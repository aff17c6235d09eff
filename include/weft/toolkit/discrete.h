/* Draws an index in proportion to its weight, in constant time. A model builds the table in
 * `setup`, and keeps it in its shared data.
 *
 *     shared->exits = weft_discrete_new(setup, weights, count);
 *     uint32_t exit = weft_discrete_draw(lp->rng, shared->exits);
 *
 * The same weights and stream give the same draws on every machine and in every release. */
#ifndef WEFT_TOOLKIT_DISCRETE_H
#define WEFT_TOOLKIT_DISCRETE_H

#include <weft/random.h>

typedef struct weft_discrete weft_discrete;

/* Builds a table in linear time, as one piece of set-up memory. The weights may have any sum, and
 * are not needed afterwards. It refuses the run if one is negative, infinite or NaN, or if none
 * is above zero, and then gives a table that always draws 0. */
WEFT_EXTERN const weft_discrete *weft_discrete_new(weft_setup *setup, const double *weights,
                                                   size_t count);

/* Gives an index below `count`, and never one whose weight is zero. It takes one number from the
 * stream. */
WEFT_EXTERN uint32_t weft_discrete_draw(weft_rng *rng, const weft_discrete *table);

#endif
