/* Looks each given key up among the declared options, and suggests the nearest one. */
#include "host/config/keys.h"

#include "host/config/loader.h"
#include "host/config/nearest.h"

#include <stdio.h>
#include <string.h>

static const struct plugin *chosen_plugin(const struct plan *plan, const char *name)
{
    for (uint32_t kind = WEFT_KIND_MODEL; kind <= WEFT_KIND_POLICY; kind++) {
        const struct plugin *plugin = plan_plugin(plan, kind);
        if (plugin && strcmp(plugin->descriptor.name, name) == 0)
            return plugin;
    }
    return NULL;
}

/* Such as "checkpoint". */
static bool is_own_group(const struct plan *plan, const char *name)
{
    for (uint32_t i = 0; i < plan->top->descriptor.option_count; i++)
        if (in_group(plan->top->options[i].name, name))
            return true;
    return false;
}

static void offer_options(struct nearest *nearest, const struct plugin *plugin)
{
    for (uint32_t i = 0; plugin && i < plugin->descriptor.option_count; i++)
        nearest_offer(nearest, "%s.%s", plugin->descriptor.name, plugin->options[i].name);
}

/* `owner` is the plugin whose group holds the key, if there is one. */
static bool refuse_key(const struct plan *plan, const struct catalog *catalog,
                       const struct entry *entry, const struct plugin *owner, struct error *error)
{
    struct nearest nearest = {.wanted = entry->key};
    bool group = entry->form == FORM_GROUP;
    offer_options(&nearest, owner);
    for (uint32_t i = 0; i < plan->top->descriptor.option_count; i++) {
        const char *key = plan->top->options[i].name;
        nearest_offer(&nearest, "%.*s", (int)strcspn(key, group ? "." : ""), key);
    }
    for (uint32_t kind = WEFT_KIND_MODEL; kind <= WEFT_KIND_POLICY; kind++) {
        const struct plugin *plugin = plan_plugin(plan, kind);
        offer_options(&nearest, plugin);
        if (plugin && group)
            nearest_offer(&nearest, "%s", plugin->descriptor.name);
    }
    for (size_t i = 0; !owner && i < catalog->count; i++) {
        struct error ignored = {0};
        struct plugin *plugin = plugin_load(catalog->files[i].path, &ignored);
        if (group)
            nearest_offer(&nearest, "%s", catalog->files[i].name);
        else if (strchr(entry->key, '.'))
            offer_options(&nearest, plugin);
        plugin_free(plugin);
    }
    return bad_input(error, "%s: unknown key \"%s\"; %s \"%s\"", entry->source, entry->key,
                     nearest.cost ? "the nearest known key is"
                                  : "letter case matters in keys: write",
                     nearest.best);
}

static bool check_group(const struct entry *entry, struct error *error)
{
    return entry->form == FORM_GROUP ||
           entry_error(entry, error,
                       "expected a group, such as %s = { KEY = VALUE; }, or %s.KEY=VALUE "
                       "in --set",
                       entry->key, entry->key);
}

static bool check_key(const struct plan *plan, const struct catalog *catalog,
                      const struct entry *entry, struct error *error)
{
    if (plugin_setting(plan->top, entry->key))
        return true;
    const char *dot = strchrnul(entry->key, '.');
    char group[MAX_KEY + 1];
    snprintf(group, sizeof group, "%.*s", (int)(dot - entry->key), entry->key);
    const struct plugin *owner = chosen_plugin(plan, group);
    if (entry->saved && (!owner || owner != plan->model))
        return true;
    const char *path = catalog_path(catalog, group);
    if (!*dot && (owner || path || is_own_group(plan, group)))
        return check_group(entry, error);

    struct plugin *unchosen = NULL;
    if (!owner && path) {
        /* A plugin that cannot be loaded must not stop a run that does not use it. */
        struct error ignored = {0};
        owner = unchosen = plugin_load(path, &ignored);
        if (!unchosen)
            return true;
    }
    bool known =
        (owner && plugin_setting(owner, dot + 1)) || refuse_key(plan, catalog, entry, owner, error);
    plugin_free(unchosen);
    return known;
}

bool keys_check(const struct plan *plan, const struct settings *settings,
                const struct catalog *catalog, struct error *error)
{
    for (size_t i = 0; i < settings->count; i++)
        if (!check_key(plan, catalog, &settings->entries[i], error))
            return false;
    return true;
}
