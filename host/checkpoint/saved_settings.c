/* Writes each setting that a checkpoint keeps as text that reads back the same. */
#include "host/checkpoint/saved_settings.h"

#include "host/config/option.h"
#include "host/config/text.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

/* The shortest that reads back the same. */
static char *real_text(double real, struct error *error)
{
    char text[32];
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, real);
        if (strtod(text, NULL) == real)
            break;
    }
    return text_format(error, "%s", text);
}

/* Times are kept in ticks, so that their texts can be compared. */
static char *text_of(const weft_option *option, const weft_setting *setting, struct error *error)
{
    if (setting->text)
        return text_format(error, "%s", setting->text);
    switch (option->type) {
    case WEFT_REAL:
        return real_text(setting->real, error);
    case WEFT_BOOLEAN:
        return text_format(error, "%s", setting->integer ? "true" : "false");
    case WEFT_TIME:
        return text_format(error, "%" PRId64 "ticks", setting->integer);
    case WEFT_DURATION:
        return text_format(error, "%" PRId64 "ns", setting->integer);
    case WEFT_INTEGER:
    case WEFT_BYTES:
        return text_format(error, "%" PRId64, setting->integer);
    default: /* a seed */
        return text_format(error, "%" PRIu64, (uint64_t)setting->integer);
    }
}

static bool is_binding_key(const char *key)
{
    return strcmp(key, "seed") == 0 || strcmp(key, "warmup") == 0 ||
           strcmp(key, "sample_every") == 0;
}

static bool add_settings(struct saved_settings *settings, const struct plan *plan,
                         const struct plugin *plugin, struct error *error)
{
    for (uint32_t i = 0; plugin && i < plugin->descriptor.option_count; i++) {
        const weft_option *option = &plugin->options[i];
        const weft_setting *setting = &plugin->settings[i];
        struct saved_setting item = {0};
        full_key(item.key, plugin, i);
        item.binding = plugin == plan->model ? !option_is_path(option) : is_binding_key(item.key);
        if (!setting->present || !(item.binding || setting->given || option_is_path(option)) ||
            strcmp(item.key, "transport") == 0 || in_group(item.key, "schedule"))
            continue;
        struct saved_setting *items = realloc(settings->items, (settings->count + 1) * sizeof item);
        if (!items)
            return out_of_memory(error);
        settings->items = items;
        item.given = setting->given;
        item.text = text_of(option, setting, error);
        if (!item.text)
            return false;
        items[settings->count++] = item;
    }
    return true;
}

bool saved_settings_list(struct saved_settings *settings, const struct plan *plan,
                         struct error *error)
{
    *settings = (struct saved_settings){0};
    bool good = add_settings(settings, plan, plan->top, error);
    for (uint32_t kind = WEFT_KIND_MODEL; good && kind < PLAN_PLUGINS_END; kind++)
        good = kind == WEFT_KIND_TRANSPORT ||
               add_settings(settings, plan, plan_plugin(plan, kind), error);
    return good;
}

void saved_settings_free(struct saved_settings *settings)
{
    for (size_t i = 0; i < settings->count; i++)
        free(settings->items[i].text);
    free(settings->items);
}
