/* Refuses keys that nothing declares. */
#ifndef HOST_CONFIG_KEYS_H
#define HOST_CONFIG_KEYS_H

#include "host/config/catalog.h"

/* A key must be one of the plan's own, or an option of a plugin that is chosen or in the
 * catalog. Plugins that the plan lacks so far are passed over, and so are a checkpoint's
 * options for anything but the model. */
bool keys_check(const struct plan *plan, const struct settings *settings,
                const struct catalog *catalog, struct error *error);

#endif
