/* A loaded plugin: checked copies of its descriptor and callbacks. */
#ifndef KERNEL_PLUGIN_H
#define KERNEL_PLUGIN_H

#include "base/error.h"

#include <weft/gvt.h>
#include <weft/model.h>
#include <weft/partition.h>
#include <weft/policy.h>
#include <weft/sync.h>
#include <weft/transport.h>

struct plugin {
    /* Copies at this library's sizes, with zeroes for what an older plugin lacks. */
    weft_plugin descriptor;
    union {
        weft_model model;
        weft_sync sync;
        weft_gvt gvt;
        weft_partition partition;
        weft_transport transport;
        weft_policy policy;
    };
    char *path;
    void *library;
    /* The host's: a copy of each option, and its value. */
    weft_option *options;
    weft_setting *settings;
};

/* Fills in a zeroed plugin, which needs plugin_close even after an error. */
bool plugin_open(struct plugin *plugin, const char *path, struct error *error);
void plugin_close(struct plugin *plugin);

/* Lower-case letters, digits, _ and -, starting with a letter. */
bool is_plain_name(const char *name);

/* Copies a struct that a plugin may have been built with a shorter version of. */
static inline void copy_sized(void *to, size_t our_size, const void *from, size_t their_size)
{
    memcpy(to, from, their_size < our_size ? their_size : our_size);
}

/* Such as "sync". */
const char *kind_name(uint32_t kind);

/* Ticks in the model's unit. */
static inline double in_units(const struct plugin *model, weft_time ticks)
{
    return (double)ticks / (double)model->model.ticks_per_unit;
}

#endif
