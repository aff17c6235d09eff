/* Saves a run that is at rest. */
#ifndef HOST_CHECKPOINT_SAVE_H
#define HOST_CHECKPOINT_SAVE_H

#include "host/checkpoint/writer.h"
#include "host/results/collector.h"

struct saved_parts {
    struct context *context;
    struct engine *engine;
    /* These are only in the first process. */
    struct collector *collector;
    struct writer *writer;
    uint64_t model_hash;
    int64_t run_ns;
};

/* Every process calls it, after a survey. If the file cannot be written, the run is unharmed, and
 * the first process has the reason in `failure`. Any other failure sets the run's error. */
void checkpoint_save(const struct saved_parts *parts, struct error *failure);

/* By which a resumed run sees that the model was rebuilt. 0 if its file cannot be read. */
uint64_t hash_model_file(const struct plugin *model);

#endif
