/* Decides which worker owns each LP. The tables are in the stage's pool, and these abort with the
 * reason if there can be no placement. */
#ifndef HOST_SETUP_PLACEMENT_H
#define HOST_SETUP_PLACEMENT_H

#include "host/setup/setup.h"

/* NULL, or for each LP the lowest one that zero-delay links tie it to, if the stage's protocol
 * needs lookahead. */
const weft_id *find_leaders(struct context *context, struct stage *stage);

/* Asks the partition plugin. */
uint16_t *place_by_partition(struct context *context, struct stage *stage, const weft_id *leader);

/* Between setup_begin and setup_end: checks what a plugin has chosen. */
void check_placement(struct setup *setup, const uint16_t *owner);

/* Keeps each LP in the process that it was in at the previous stage, and with its leader. */
void constrain_placement(struct context *context, const struct stage *stage, const weft_id *leader,
                         uint16_t *owner);

#endif
