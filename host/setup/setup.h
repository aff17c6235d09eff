/* Runs plugins' set-up, and gives them its services. All of these abort if a plugin refuses. */
#ifndef HOST_SETUP_SETUP_H
#define HOST_SETUP_SETUP_H

#include "host/setup/context.h"
#include "host/setup/stage.h"

struct setup {
    weft_setup view;
    struct context *context;
    const struct plugin *plugin;
    struct pool *pool;
    bool repeats; /* for a later stage */
    struct buffer links;
    struct names results; /* the counters and histograms, and the groups that hold them */
    bool declared_links;
    bool declared_all_to_all;
};

static inline struct setup *setup_of(weft_setup *view)
{
    return (struct setup *)view;
}

/* Refuses the run if the plugin gave NULL as `what`, such as "a counter's name". */
void setup_require(weft_setup *view, const void *pointer, const char *what);

/* Give the plugin &setup->view between these two. `stage` has the workers and the graph.
 * It is NULL for a plugin that lasts for the whole run, and may not know them. */
void setup_begin(struct setup *setup, struct context *context, const struct plugin *plugin,
                 struct stage *stage);
void setup_end(struct setup *setup);

/* Opens the transport, and joins the other processes through it. */
void setup_transport(struct context *context);
/* Fills in context->model, and gives the kernel's view of it. */
struct model_spec setup_model(struct context *context);
/* Sets up the stage's sync and GVT plugins, once its LPs are placed. */
void setup_algorithms(struct context *context, struct stage *stage);

#endif
