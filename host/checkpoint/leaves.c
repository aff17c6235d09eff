#include "host/checkpoint/leaves.h"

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

static bool add_leaves(struct leaves *leaves, const struct plan *plan, const struct plugin *plugin,
                       struct error *error)
{
    for (uint32_t i = 0; plugin && i < plugin->descriptor.option_count; i++) {
        const weft_option *option = &plugin->options[i];
        const weft_setting *setting = &plugin->settings[i];
        struct leaf leaf = {0};
        full_key(leaf.key, plugin, i);
        leaf.binding =
            (plugin == plan->model && !option_is_path(option)) || strcmp(leaf.key, "seed") == 0;
        if (!setting->present || !(leaf.binding || setting->given) ||
            strcmp(leaf.key, "transport") == 0 || in_group(leaf.key, "schedule"))
            continue;
        struct leaf *items = realloc(leaves->items, (leaves->count + 1) * sizeof leaf);
        if (!items)
            return out_of_memory(error);
        leaves->items = items;
        leaf.given = setting->given;
        leaf.text = text_of(option, setting, error);
        if (!leaf.text)
            return false;
        items[leaves->count++] = leaf;
    }
    return true;
}

bool leaves_to_save(struct leaves *leaves, const struct plan *plan, struct error *error)
{
    *leaves = (struct leaves){0};
    bool good = add_leaves(leaves, plan, plan->top, error);
    for (uint32_t kind = WEFT_KIND_MODEL; good && kind < WEFT_KIND_TRANSPORT; kind++)
        good = add_leaves(leaves, plan, plan_plugin(plan, kind), error);
    return good;
}

void leaves_free(struct leaves *leaves)
{
    for (size_t i = 0; i < leaves->count; i++)
        free(leaves->items[i].text);
    free(leaves->items);
}
