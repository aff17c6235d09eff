/* Runs plugins' set-up, and gives them its services. */
#ifndef KERNEL_SETUP_SETUP_H
#define KERNEL_SETUP_SETUP_H

#include "kernel/engine.h"

struct setup {
    weft_setup view;
    struct engine *engine;
    const struct plugin *plugin;
    struct buffer links;
    bool declared_links;
    bool declared_all_to_all;
};

static inline struct setup *setup_of(weft_setup *view)
{
    return (struct setup *)view;
}

/* Give the plugin &setup->view between these two. setup_end escapes if it refused. */
void setup_begin(struct setup *setup, struct engine *engine, const struct plugin *plugin);
void setup_end(struct setup *setup);

/* These escape with the reason if the run cannot go on. */
void setup_model(struct engine *engine);
void setup_algorithms(struct engine *engine);

/* Refuses the run as bad input. */
WEFT_PRINTF(2, 3) _Noreturn void refuse_run(struct engine *engine, const char *format, ...);

#endif
