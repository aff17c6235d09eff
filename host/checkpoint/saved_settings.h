/* The settings that a checkpoint keeps, as keys and texts: all that the answer depends
 * on, defaults included, the paths of files, and whatever else the user chose. What Weft chose for
 * this machine is left to be chosen again. */
#ifndef HOST_CHECKPOINT_SAVED_SETTINGS_H
#define HOST_CHECKPOINT_SAVED_SETTINGS_H

#include "host/config/plan.h"

struct saved_setting {
    char key[MAX_KEY + 1];
    char *text;
    bool given;
    bool binding; /* it may not change on resuming */
};

struct saved_settings {
    struct saved_setting *items;
    size_t count;
};

/* They need saved_settings_free, also after an error. */
bool saved_settings_list(struct saved_settings *settings, const struct plan *plan,
                         struct error *error);
void saved_settings_free(struct saved_settings *settings);

#endif
