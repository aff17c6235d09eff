/* Decides which worker owns each LP. */
#ifndef HOST_SETUP_PLACEMENT_H
#define HOST_SETUP_PLACEMENT_H

#include "host/setup/context.h"

/* Gives each LP's worker for this spec, or aborts with the reason. */
const uint16_t *place_lps(struct context *context, const struct spec *spec);

#endif
