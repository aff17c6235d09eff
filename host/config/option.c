/* Checks a setting's text against its option's type, words and range. */
#include "host/config/option.h"

#include "host/config/number.h"
#include "host/config/quantity.h"
#include "host/config/text.h"
#include "host/value/value.h"

#include <stdlib.h>
#include <string.h>

/* The index of `text` among words such as "auto|off", or -1. */
static int32_t find_word(const char *words, const char *text, const char **word)
{
    for (int32_t index = 0; words && *words; index++) {
        size_t length = strcspn(words, "|");
        *word = words;
        if (strncasecmp(words, text, length) == 0 && !text[length])
            return index;
        words += length + (words[length] == '|');
    }
    return -1;
}

static bool wrong_type(const weft_option *option, const struct entry *entry, struct error *error)
{
    static const char *const expected[] = {
        [WEFT_INTEGER] = "an integer",
        [WEFT_REAL] = "a number",
        [WEFT_BOOLEAN] = "a boolean (true or false)",
        [WEFT_TEXT] = "text in quotes",
        [WEFT_CHOICE] = "",
        [WEFT_TIME] = "a time (a number, or text such as \"50us\" or \"100ticks\")",
        [WEFT_DURATION] = "a duration (seconds, or text such as \"200ns\")",
        [WEFT_BYTES] = "a size (bytes, or text such as \"512MiB\")",
        [WEFT_INPUT] = "a path in quotes",
        [WEFT_OUTPUT] = "a path in quotes",
    };
    const char *type = expected[option->type == OPTION_SEED ? WEFT_INTEGER : option->type];
    const char *joint = !option->words ? "" : *type ? " or one of " : "one of ";
    const char *quote = entry->form == FORM_TEXT ? "\"" : "";
    const char *found = entry->form == FORM_LIST    ? "a list"
                        : entry->form == FORM_GROUP ? "a group"
                                                    : entry->text;
    /* The help is where a plain number's unit is told. */
    struct number number;
    const char *rest = number_scan(found, &number);
    bool has_suffix = rest && *rest && (option->type == WEFT_INTEGER || option->type == WEFT_REAL);
    const char *help = has_suffix ? option->help : NULL;
    return entry_error(entry, error, "expected %s%s%s, not %s%s%s%s%s%s", type, joint,
                       option->words ? option->words : "", quote, found, quote,
                       has_suffix ? "; write it with no unit or suffix" : "",
                       help ? ". Its meaning: " : "", help ? help : "");
}

static bool parse_quantity(const weft_option *option, const struct entry *entry,
                           const weft_model *model, weft_setting *setting, struct error *error)
{
    const char *problem = NULL;
    if (quantity_parse(option->type, entry->text, model, setting, &problem))
        return true;
    return problem ? entry_error(entry, error, "%.200s %s", entry->text, problem)
                   : wrong_type(option, entry, error);
}

/* `side` is -1 for a least value and 1 for a greatest. */
static bool check_bound(const weft_option *option, const struct entry *entry, int side,
                        const weft_model *model, const weft_setting *value, struct error *error)
{
    const struct entry written = {.key = entry->key,
                                  .text = side < 0 ? option->min : option->max,
                                  .source = "the declared range"};
    weft_setting bound = {0};
    if (!written.text)
        return true;
    if (!parse_quantity(option, &written, model, &bound, error))
        return false;
    int order = option->type == WEFT_REAL
                    ? (value->real > bound.real) - (value->real < bound.real)
                    : (value->integer > bound.integer) - (value->integer < bound.integer);
    if (order != side)
        return true;
    if (option->min && option->max)
        return entry_error(entry, error, "%s is out of range: it must be from %s to %s",
                           entry->text, option->min, option->max);
    return entry_error(entry, error, "%s is out of range: it must be at %s %s", entry->text,
                       side < 0 ? "least" : "most", written.text);
}

static bool parse_text(const weft_option *option, const struct entry *entry, weft_setting *setting,
                       struct error *error)
{
    if (entry->form != FORM_TEXT)
        return wrong_type(option, entry, error);
    if (option_is_path(option) && !*entry->text) {
        setting->present = false;
        return true;
    }
    setting->text =
        option_is_path(option) ? entry_path(entry, error) : text_format(error, "%s", entry->text);
    return setting->text != NULL;
}

bool option_is_required(const weft_option *option)
{
    return option->fallback && strcmp(option->fallback, WEFT_REQUIRED) == 0;
}

bool option_parse(const weft_option *option, const char *key, const struct entry *entry,
                  const weft_model *model, weft_setting *setting, struct error *error)
{
    const struct entry fallback = {.key = key, .text = option->fallback, .source = "the default"};
    *setting =
        (weft_setting){.word = -1, .present = entry || fallback.text, .given = entry != NULL};
    if (option_is_required(option) && (!entry || (entry->form == FORM_TEXT && !*entry->text)))
        return bad_input(error, "%s is required%s%s", key, option->help ? ": " : "",
                         option->help ? option->help : "");
    if (!setting->present)
        return true;
    entry = entry ? entry : &fallback;
    if (entry->form == FORM_LIST || entry->form == FORM_GROUP)
        return wrong_type(option, entry, error);

    const char *word = NULL;
    setting->word = find_word(option->words, entry->text, &word);
    if (setting->word >= 0) {
        setting->text = text_format(error, "%.*s", (int)strlen(entry->text), word);
        return setting->text != NULL;
    }
    if (option->type == WEFT_TEXT || option_is_path(option))
        return parse_text(option, entry, setting, error);
    if (option->type == WEFT_BOOLEAN) {
        int32_t index = find_word("false|true|no|yes|off|on|0|1", entry->text, &word);
        setting->integer = index % 2;
        return index >= 0 || wrong_type(option, entry, error);
    }
    if (option->type == WEFT_CHOICE)
        return wrong_type(option, entry, error);
    return parse_quantity(option, entry, model, setting, error) &&
           check_bound(option, entry, -1, model, setting, error) &&
           check_bound(option, entry, 1, model, setting, error);
}

const char *option_doubt(const weft_option *option, const struct entry *entry)
{
    const char *text = entry->text;
    if (option->type == WEFT_OUTPUT && strchr(text, '\\'))
        return "has a backslash, which is part of the file's name here; write / between folders";
    bool counts = option->type == WEFT_INTEGER || option->type == OPTION_SEED;
    size_t digits = strspn(text, "0123456789");
    if (counts && digits && digits <= 3 && *text != '0' && strcmp(text + digits, ".000") == 0)
        return "is read with a decimal point; if it means thousands, leave the point out";
    return NULL;
}

static void describe_text(const char *text, weft_value *config, const char *key)
{
    struct error ignored = {0};
    bool needs_quotes = is_quoted(text) || starts_with_curly_quote(text);
    char *quoted = needs_quotes ? text_format(&ignored, "\"%s\"", text) : NULL;
    value_text(config, key, quoted ? quoted : text);
    free(quoted);
}

void option_describe(const weft_option *option, const weft_setting *setting,
                     const weft_model *model, weft_value *config, const char *key)
{
    if (setting->text)
        describe_text(setting->text, config, key);
    else if (!setting->present && option->fallback && option_is_path(option))
        value_text(config, key, ""); /* a path that was turned off */
    else if (!setting->present)
        value_null(config, key);
    else if (option->type == WEFT_BOOLEAN)
        value_boolean(config, key, setting->integer != 0);
    else
        quantity_describe(option->type, setting, model, config, key);
}
