/* Lets libconfig parse the scanned text, and flattens its tree into keys such as "phold.lps". */
#include "host/config/file.h"

#include "host/config/scan.h"
#include "host/config/text.h"

#include <libconfig.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>

/* The end of the text counts as the last token. */
static const struct token *token_on(const struct scan *scan, int line)
{
    return &scan->tokens[(line < 1 || line > scan->count ? scan->count : line) - 1];
}

static const struct token *token_of(const struct scan *scan, const config_setting_t *setting)
{
    return token_on(scan, (int)config_setting_source_line(setting));
}

static char *joined_list(const struct scan *scan, const config_setting_t *list)
{
    size_t size = 1;
    for (int i = 0; i < config_setting_length(list); i++) {
        const char *item = config_setting_get_string_elem(list, i);
        if (!item) {
            token_error(token_of(scan, list), scan->error, "%s: a list may hold only quoted text",
                        config_setting_name(list));
            return NULL;
        }
        size += strlen(item) + 1;
    }
    char *text = calloc(size, 1);
    if (!text)
        out_of_memory(scan->error);
    char *out = text;
    for (int i = 0; text && i < config_setting_length(list); i++)
        out = stpcpy(stpcpy(out, i ? ":" : ""), config_setting_get_string_elem(list, i));
    return text;
}

static char *text_of(const struct scan *scan, const config_setting_t *setting, enum form *form)
{
    *form = FORM_LITERAL;
    switch (config_setting_type(setting)) {
    case CONFIG_TYPE_INT: {
        const struct token *number = &scan->tokens[config_setting_get_int(setting)];
        return text_format(scan->error, "%.*s", number->length, number->text);
    }
    case CONFIG_TYPE_BOOL:
        return text_format(scan->error, "%s", config_setting_get_bool(setting) ? "true" : "false");
    case CONFIG_TYPE_STRING:
        *form = FORM_TEXT;
        return text_format(scan->error, "%s", config_setting_get_string(setting));
    case CONFIG_TYPE_GROUP:
        *form = FORM_GROUP;
        return text_format(scan->error, "{ ... }");
    default:
        *form = FORM_LIST;
        return joined_list(scan, setting);
    }
}

static bool flatten(struct settings *settings, const struct scan *scan,
                    const config_setting_t *group, const char *prefix)
{
    bool good = true;
    for (int i = 0; good && i < config_setting_length(group); i++) {
        const config_setting_t *member = config_setting_get_elem(group, (unsigned)i);
        const struct token *token = token_of(scan, member);
        struct error *error = scan->error;
        enum form form = FORM_TEXT;
        char *text = text_of(scan, member, &form);
        char *key = text_format(error, "%s%s%s", prefix, *prefix ? "." : "", member->name);
        char *source = text_format(error, "%s:%d", token->source->path, token->line);
        char *folder = path_resolve(token->source->folder, "", error);
        const struct entry entry = {key, text, form, source, folder, .escaped = true};
        good = text && key && source && folder && settings_put(settings, &entry, error) &&
               (form != FORM_GROUP || flatten(settings, scan, member, key));
        free(text);
        free(key);
        free(source);
        free(folder);
    }
    return good;
}

static bool refuse_syntax(const struct scan *scan, const config_t *config)
{
    const struct token *token = token_on(scan, config_error_line(config));
    const char *cause = config_error_text(config);
    if (strstr(cause, "duplicate"))
        return token_error(token, scan->error, "duplicate key \"%.*s\": it is already set",
                           token->length, token->text);
    return token_error(token, scan->error, "%s %s %.*s", cause,
                       config_error_line(config) > scan->count ? "at the end, after" : "at",
                       token->length, token->text);
}

bool settings_load(struct settings *settings, const char *path, struct error *error)
{
    struct scan scan;
    char *text = scan_file(&scan, path, error) ? scan_text(&scan) : NULL;
    bool loaded = false;
    if (text) {
        /* libconfig leaves the thread in the global locale. */
        locale_t locale = uselocale((locale_t)0);
        config_t config;
        config_init(&config);
        bool parsed = config_read_string(&config, text);
        uselocale(locale);
        loaded = parsed ? flatten(settings, &scan, config_root_setting(&config), "")
                        : refuse_syntax(&scan, &config);
        config_destroy(&config);
    }
    for (const struct source *source = scan.sources; loaded && source; source = source->next)
        loaded = settings_note_file(settings, source->path, error);
    free(text);
    scan_free(&scan);
    return loaded;
}
