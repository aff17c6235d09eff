/* Shows plugins and settings as values. */
#ifndef HOST_CONFIG_DESCRIBE_H
#define HOST_CONFIG_DESCRIBE_H

#include "host/config/catalog.h"

/* Fills the array `list` as weft_plugins says. */
bool describe_plugins(const struct catalog *catalog, const char *name, weft_value *list,
                      struct error *error);

/* Fills the object `config` with every effective setting. Each leaf that is not null, as
 * text, sets its key to the same value again, and equal values give equal leaves. */
void describe_plan(const struct plan *plan, weft_value *config);

#endif
