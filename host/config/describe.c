/* Builds what `weft plugins` shows, and the `config` of a result. */
#include "host/config/describe.h"

#include "host/config/loader.h"
#include "host/config/option.h"
#include "host/value/value.h"

static void optional_text(weft_value *object, const char *name, const char *text)
{
    if (text)
        value_text(object, name, text);
    else
        value_null(object, name);
}

static void describe_option(const weft_option *option, weft_value *object)
{
    static const char *const types[] = {
        [WEFT_INTEGER] = "integer",   [WEFT_REAL] = "real",     [WEFT_BOOLEAN] = "boolean",
        [WEFT_TEXT] = "text",         [WEFT_CHOICE] = "choice", [WEFT_TIME] = "time",
        [WEFT_DURATION] = "duration", [WEFT_BYTES] = "size",    [WEFT_INPUT] = "input file",
        [WEFT_OUTPUT] = "output file"};
    value_text(object, "name", option->name);
    value_text(object, "type", types[option->type]);
    optional_text(object, "default", option_is_required(option) ? NULL : option->fallback);
    value_boolean(object, "required", option_is_required(option));
    optional_text(object, "min", option->min);
    optional_text(object, "max", option->max);
    optional_text(object, "words", option->words);
    optional_text(object, "help", option->help);
}

static void describe_plugin(const struct plugin *plugin, weft_value *object)
{
    /* In the order of their bits. */
    static const char *const needs[] = {"gvt", "lookahead", "shared_memory", "one_worker"};
    const weft_plugin *descriptor = &plugin->descriptor;
    value_text(object, "name", descriptor->name);
    value_text(object, "kind", kind_name(descriptor->kind));
    value_text(object, "summary", descriptor->summary);
    value_text(object, "path", plugin->path);
    if (descriptor->kind == WEFT_KIND_MODEL) {
        value_text(object, "unit", plugin->model.unit);
        value_integer(object, "ticks_per_unit", plugin->model.ticks_per_unit);
    }
    weft_value *list = value_array(object, "needs");
    for (size_t bit = 0; bit < sizeof needs / sizeof *needs; bit++)
        if (descriptor->needs >> bit & 1)
            value_text(list, NULL, needs[bit]);
    list = value_array(object, "options");
    for (uint32_t i = 0; i < descriptor->option_count; i++)
        describe_option(&plugin->options[i], value_object(list, NULL));
}

static void describe_file(const struct listing *file, weft_value *object)
{
    struct error cause = {0};
    struct plugin *plugin = plugin_load(file->path, &cause);
    if (plugin) {
        describe_plugin(plugin, object);
    } else {
        value_text(object, "name", file->name);
        value_text(object, "path", file->path);
        value_text(object, "error", cause.message);
    }
    plugin_free(plugin);
}

bool describe_plugins(const struct catalog *catalog, const char *name, weft_value *list,
                      struct error *error)
{
    if (!name) {
        for (size_t i = 0; i < catalog->count; i++)
            describe_file(&catalog->files[i], value_object(list, NULL));
        return true;
    }
    struct plugin *plugin = catalog_load(catalog, &(struct entry){.text = name}, 0, error);
    if (!plugin)
        return false;
    describe_plugin(plugin, value_object(list, NULL));
    plugin_free(plugin);
    return true;
}

static void describe_settings(const struct plan *plan, const struct plugin *plugin,
                              weft_value *config)
{
    for (uint32_t i = 0; plugin && i < plugin->descriptor.option_count; i++) {
        char key[MAX_KEY];
        full_key(key, plugin, i);
        if ((plan->schedule.enabled || !in_group(key, "schedule")) && !plan_hides(plan, key))
            option_describe(&plugin->options[i], &plugin->settings[i], &plan->model->model, config,
                            key);
    }
}

static bool has_given_option(const struct plugin *plugin)
{
    bool given = false;
    for (uint32_t i = 0; plugin && i < plugin->descriptor.option_count; i++)
        given |= plugin->settings[i].given;
    return given;
}

/* Which other algorithms a policy came to try is a matter of chance, and does not show. */
void describe_plan(const struct plan *plan, weft_value *config)
{
    describe_settings(plan, plan->top, config);
    for (uint32_t kind = WEFT_KIND_MODEL; kind < PLAN_PLUGINS_END; kind++)
        if (kind <= WEFT_KIND_POLICY || has_given_option(plan_plugin(plan, kind)))
            describe_settings(plan, plan_plugin(plan, kind), config);
}
