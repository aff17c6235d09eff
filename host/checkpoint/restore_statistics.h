/* Restores a model's tallies, levels and series. They are found by name, so a later version of the
 * model may have more. */
#ifndef HOST_CHECKPOINT_RESTORE_STATISTICS_H
#define HOST_CHECKPOINT_RESTORE_STATISTICS_H

#include "host/checkpoint/reader.h"
#include "host/results/collector.h"

/* Takes the section at the cursor, if it is of such a type. Aborts if it does not fit the model. */
void restore_statistics(const struct checkpoint *checkpoint, struct cursor *cursor, uint64_t type,
                        struct collector *collector);

#endif
