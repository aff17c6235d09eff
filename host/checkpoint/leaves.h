/* The settings that a checkpoint keeps, as keys and texts: all that the answer depends
 * on, defaults included, and whatever else the user chose. What Weft chose for this
 * machine is left to be chosen again. */
#ifndef KERNEL_CHECKPOINT_LEAVES_H
#define KERNEL_CHECKPOINT_LEAVES_H

#include "host/config/plan.h"

struct leaf {
    char key[MAX_KEY + 1];
    char *text;
    bool given;
    bool binding; /* it may not change on resuming */
};

struct leaves {
    struct leaf *items;
    size_t count;
};

/* They need leaves_free, also after an error. */
bool leaves_to_save(struct leaves *leaves, const struct plan *plan, struct error *error);
void leaves_free(struct leaves *leaves);

#endif
