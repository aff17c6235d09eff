#include "cli/commands.h"
#include "cli/common/fields.h"
#include "cli/common/session.h"

#include <string.h>

/* Files that cannot be loaded have no kind. */
static void print_kind(const json_t *plugins, const char *kind)
{
    bool first = true;
    for (size_t i = 0; i < json_array_size(plugins); i++) {
        const json_t *plugin = json_array_get(plugins, i);
        if (!json_text_is(plugin, "kind", kind))
            continue;
        if (first)
            puts(*kind ? kind : "unusable");
        first = false;
        printf("  %-14s %s\n", json_text_at(plugin, "name"),
               json_text_at(plugin, *kind ? "summary" : "error"));
    }
}

static void print_list(const json_t *plugins)
{
    static const char *const kinds[] = {"model",     "sync",   "gvt", "partition",
                                        "transport", "policy", ""};
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++)
        print_kind(plugins, kinds[i]);
}

static void print_option(const json_t *option)
{
    const char *type = json_text_at(option, "type");
    const char *min = json_text_at(option, "min");
    const char *max = json_text_at(option, "max");
    const char *words = json_text_at(option, "words");
    const char *fallback = json_text_at(option, "default");
    printf("  %-18s %s", json_text_at(option, "name"), type);
    if (*min && *max)
        printf(" from %s to %s", min, max);
    else if (*min || *max)
        printf(", at %s %s%s", *min ? "least" : "most", min, max);
    if (*words)
        printf("%s %s", strcmp(type, "choice") == 0 ? " of" : ", or", words);
    if (json_is_true(json_at(option, "required")))
        printf("; required");
    if (*fallback)
        printf("; default %s", fallback);
    printf("\n      %s\n", json_text_at(option, "help"));
}

static void print_plugin(const json_t *plugin)
{
    printf("%s (%s): %s\nfile: %s\n", json_text_at(plugin, "name"), json_text_at(plugin, "kind"),
           json_text_at(plugin, "summary"), json_text_at(plugin, "path"));
    if (json_at(plugin, "unit"))
        printf("unit of time: %s, of %lld ticks\n", json_text_at(plugin, "unit"),
               (long long)json_integer_at(plugin, "ticks_per_unit"));
    const json_t *needs = json_at(plugin, "needs");
    for (size_t i = 0; i < json_array_size(needs); i++)
        printf("%s%s%s", i ? ", " : "needs: ", json_string_value(json_array_get(needs, i)),
               json_array_get(needs, i + 1) ? "" : "\n");
    const json_t *options = json_at(plugin, "options");
    puts(json_array_size(options) ? "options:" : "no options");
    for (size_t i = 0; i < json_array_size(options); i++)
        print_option(json_array_get(options, i));
}

static int list_plugins(const struct args *args)
{
    const char *name = args_operand(args, 0);
    weft_sim *sim = session_new(args, NULL);
    json_t *plugins = value_to_json(weft_plugins(sim, name));
    int status = 0;
    if (!json_is_array(plugins))
        status = fail(args, WEFT_BAD_INPUT, "%s", weft_error(sim));
    else if (args->json)
        print_json(json_incref(plugins));
    else if (name)
        print_plugin(json_array_get(plugins, 0));
    else
        print_list(plugins);
    json_decref(plugins);
    weft_free(sim);
    return status;
}

const struct command plugins_command = {
    .name = "plugins",
    .operand = "[NAME]",
    .max_operands = 1,
    .summary = "Lists the plugins found, or one plugin's options.",
    .run = list_plugins,
};
