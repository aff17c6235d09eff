/* A stage is the part of a run that has one plan: its spec, and all that was set up for it. */
#ifndef HOST_SETUP_STAGE_H
#define HOST_SETUP_STAGE_H

#include "base/memory.h"
#include "kernel/spec.h"

struct stage {
    struct spec spec;
    weft_graph graph; /* the model's, with this stage's owners */
    struct pool pool; /* its plugins' set-up memory */
    /* The stage that the run is in now, if it has begun. Warnings and input files are noted only
     * for the first. */
    const struct stage *previous;
};

#endif
