#include "cli/commands.h"
#include "cli/json.h"
#include "cli/session.h"

#include <string.h>

static const char *text_at(const weft_value *value, const char *path)
{
    return weft_value_text(weft_value_find(value, path));
}

/* Files that cannot be loaded have no kind. */
static void print_kind(const weft_value *plugins, const char *kind)
{
    bool first = true;
    for (size_t i = 0; i < weft_value_count(plugins); i++) {
        const weft_value *plugin = weft_value_at(plugins, i);
        if (strcmp(text_at(plugin, "kind"), kind) != 0)
            continue;
        if (first)
            puts(*kind ? kind : "unusable");
        first = false;
        printf("  %-14s %s\n", text_at(plugin, "name"),
               text_at(plugin, *kind ? "summary" : "error"));
    }
}

static void print_list(const weft_value *plugins)
{
    static const char *const kinds[] = {"model", "sync", "gvt", "partition", "transport", ""};
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++)
        print_kind(plugins, kinds[i]);
}

static void print_option(const weft_value *option)
{
    const char *type = text_at(option, "type");
    const char *min = text_at(option, "min");
    const char *max = text_at(option, "max");
    const char *words = text_at(option, "words");
    const char *fallback = text_at(option, "default");
    printf("  %-18s %s", text_at(option, "name"), type);
    if (*min && *max)
        printf(" from %s to %s", min, max);
    else if (*min || *max)
        printf(", at %s %s%s", *min ? "least" : "most", min, max);
    if (*words)
        printf("%s %s", strcmp(type, "choice") == 0 ? " of" : ", or", words);
    if (*fallback)
        printf("; default %s", fallback);
    printf("\n      %s\n", text_at(option, "help"));
}

static void print_plugin(const weft_value *plugin)
{
    printf("%s (%s): %s\nfile: %s\n", text_at(plugin, "name"), text_at(plugin, "kind"),
           text_at(plugin, "summary"), text_at(plugin, "path"));
    if (weft_value_find(plugin, "unit"))
        printf("unit of time: %s, of %lld ticks\n", text_at(plugin, "unit"),
               (long long)weft_value_integer(weft_value_find(plugin, "ticks_per_unit")));
    const weft_value *needs = weft_value_find(plugin, "needs");
    for (size_t i = 0; i < weft_value_count(needs); i++)
        printf("%s%s%s", i ? ", " : "needs: ", weft_value_text(weft_value_at(needs, i)),
               weft_value_at(needs, i + 1) ? "" : "\n");
    const weft_value *options = weft_value_find(plugin, "options");
    puts(weft_value_count(options) ? "options:" : "no options");
    for (size_t i = 0; i < weft_value_count(options); i++)
        print_option(weft_value_at(options, i));
}

static int list_plugins(const struct args *args)
{
    const char *name = args_operand(args, 0);
    weft_sim *sim = session_new(args, NULL);
    const weft_value *plugins = weft_plugins(sim, name);
    int status = 0;
    if (!plugins)
        status = fail(args, WEFT_BAD_INPUT, "%s", weft_error(sim));
    else if (args->json)
        print_json(value_to_json(plugins));
    else if (name)
        print_plugin(weft_value_at(plugins, 0));
    else
        print_list(plugins);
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
