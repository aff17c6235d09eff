/* The plugin files on the search path. */
#ifndef HOST_CONFIG_CATALOG_H
#define HOST_CONFIG_CATALOG_H

#include "host/config/plan.h"
#include "host/config/settings.h"

struct listing {
    char *name;
    char *path;
};

struct catalog {
    struct listing *files; /* the first of each name, sorted */
    size_t count;
    char *folders;    /* all that were searched, joined by colons */
    char *configured; /* those of plugin_path alone, or NULL */
};

/* Fills in a catalog, which needs catalog_free even after an error. */
bool catalog_open(struct catalog *catalog, const struct settings *settings, struct error *error);
void catalog_free(struct catalog *catalog);

/* The path of the plugin with exactly this name, or NULL. */
const char *catalog_path(const struct catalog *catalog, const char *name);

/* Whether a plugin is named by its path. */
bool is_plugin_path(const char *name);

/* Loads the plugin that the entry's text names, which must be of this kind unless that is 0.
 * NULL after an error. */
struct plugin *catalog_load(const struct catalog *catalog, const struct entry *choice,
                            uint32_t kind, struct error *error);

#endif
