/* Pins workers to cores, through hwloc where the build has it. */
#ifndef HOST_RUN_PIN_H
#define HOST_RUN_PIN_H

#include "base/error.h"

/* NULL, after a warning, if threads cannot be pinned. The others accept that. */
struct pins *pins_open(const struct warnings *warnings);
/* Pins the calling thread: one worker to each core first, then to its other threads. */
void pin_thread(const struct pins *pins, unsigned worker);
/* Frees the calling thread again. */
void pins_close(struct pins *pins);

#endif
