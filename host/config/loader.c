/* Copies a plugin's table of options, and checks that a config could set each. */
#include "host/config/loader.h"

#include <stdlib.h>

enum { MAX_OPTIONS = 1000 };

const weft_setting *plugin_setting(const struct plugin *plugin, const char *option)
{
    for (uint32_t i = 0; option && i < plugin->descriptor.option_count; i++)
        if (strcmp(plugin->options[i].name, option) == 0)
            return &plugin->settings[i];
    return NULL;
}

bool plugin_copy_options(struct plugin *plugin, struct error *error)
{
    const weft_plugin *descriptor = &plugin->descriptor;
    plugin->options = calloc(descriptor->option_count + 1, sizeof *plugin->options);
    plugin->settings = calloc(descriptor->option_count + 1, sizeof *plugin->settings);
    if (!plugin->options || !plugin->settings)
        return out_of_memory(error);
    for (size_t i = 0; i < descriptor->option_count; i++)
        copy_sized(&plugin->options[i], sizeof(weft_option),
                   (const char *)descriptor->options + i * descriptor->option_size,
                   descriptor->option_size);
    return true;
}

static const char *option_fault(const struct plugin *plugin, uint32_t index)
{
    const weft_option *option = &plugin->options[index];
    if (!is_plain_name(option->name))
        return "needs a name of lower-case letters, digits, _ and -";
    if (plugin_setting(plugin, option->name) != &plugin->settings[index])
        return "is declared twice";
    if (option->type < WEFT_INTEGER || option->type > WEFT_OUTPUT)
        return "has an unknown type";
    if (option->type == WEFT_CHOICE && !option->words)
        return "is a choice with no words";
    return NULL;
}

static bool take_options(struct plugin *plugin, struct error *error)
{
    const weft_plugin *descriptor = &plugin->descriptor;
    if (descriptor->option_count > MAX_OPTIONS ||
        (descriptor->option_count && (!descriptor->options || !descriptor->option_size)))
        return bad_input(error, "%s has a bad option table; make it with WEFT_OPTIONS",
                         plugin->path);
    if (!plugin_copy_options(plugin, error))
        return false;
    for (uint32_t i = 0; i < descriptor->option_count; i++) {
        const char *fault = option_fault(plugin, i);
        const char *name = plugin->options[i].name;
        if (fault)
            return bad_input(error, "%s has a bad option table: option %u (\"%s\") %s",
                             plugin->path, i + 1, name ? name : "", fault);
    }
    return true;
}

struct plugin *plugin_load(const char *path, struct error *error)
{
    struct plugin *plugin = calloc(1, sizeof *plugin);
    if (!plugin)
        out_of_memory(error);
    else if (plugin_open(plugin, path, error) && take_options(plugin, error))
        return plugin;
    plugin_free(plugin);
    return NULL;
}

void plugin_free(struct plugin *plugin)
{
    if (!plugin)
        return;
    for (uint32_t i = 0; plugin->settings && i < plugin->descriptor.option_count; i++)
        free((char *)plugin->settings[i].text);
    free(plugin->settings);
    free(plugin->options);
    plugin_close(plugin);
    free(plugin);
}
