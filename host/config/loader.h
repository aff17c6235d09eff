/* Loads one plugin file, and trusts nothing in its descriptor. */
#ifndef KERNEL_CONFIG_LOADER_H
#define KERNEL_CONFIG_LOADER_H

#include "host/config/plan.h"

/* Its settings are zeroed. NULL after an error. */
struct plugin *plugin_load(const char *path, struct error *error);
void plugin_free(struct plugin *plugin);

/* Gives a plugin its own copy of descriptor.options, and room for their settings. */
bool plugin_copy_options(struct plugin *plugin, struct error *error);

/* Such as "sync", which is also the key that chooses one. */
const char *kind_name(uint32_t kind);

#endif
