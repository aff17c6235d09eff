/* Loads a plugin together with its options. */
#ifndef HOST_CONFIG_LOADER_H
#define HOST_CONFIG_LOADER_H

#include "kernel/plugin.h"

/* Its settings are zeroed. NULL after an error. */
struct plugin *plugin_load(const char *path, struct error *error);
void plugin_free(struct plugin *plugin);

/* Gives a plugin its own copy of descriptor.options, and room for their settings. */
bool plugin_copy_options(struct plugin *plugin, struct error *error);

/* NULL if the plugin declares no such option. */
const weft_setting *plugin_setting(const struct plugin *plugin, const char *option);

#endif
