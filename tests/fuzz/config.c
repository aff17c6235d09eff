/* Fuzzes the text decoder, the pre-scan with libconfig behind it, and the value parser.
 *
 * Links: host/config/[fnoqst]*.c base/error.c host/value/value.c -lconfig
 * Seeds: etc/[a-z]*.cfg
 */
#include "host/config/file.h"
#include "host/config/option.h"
#include "host/config/text.h"
#include "host/value/value.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static const weft_model model = {
    .unit = "ms", .ticks_per_unit = 1000000, .ticks_per_second = 1000000000};

static void require(bool holds)
{
    if (!holds)
        abort();
}

static void require_same_again(const weft_option *option, const weft_setting *setting)
{
    weft_value *config = value_new(WEFT_VALUE_OBJECT);
    option_describe(option, setting, &model, config, "key");
    const weft_value *leaf = weft_value_at(config, 0);
    char text[64];
    if (weft_value_type(leaf) == WEFT_VALUE_TEXT)
        snprintf(text, sizeof text, "%s", weft_value_text(leaf));
    else if (weft_value_type(leaf) == WEFT_VALUE_REAL)
        snprintf(text, sizeof text, "%.17g", weft_value_real(leaf));
    else
        snprintf(text, sizeof text, "%" PRId64, weft_value_integer(leaf));
    value_free(config);

    const struct entry entry = {.key = "key", .text = text, .source = "again"};
    struct error error = {0};
    weft_setting again;
    require(option_parse(option, "key", &entry, &model, &again, &error));
    require(again.integer == setting->integer && again.real == setting->real);
}

static void parse_as_every_number(const struct entry *entry)
{
    static const uint32_t types[] = {WEFT_INTEGER, WEFT_REAL,     WEFT_BOOLEAN,
                                     WEFT_TIME,    WEFT_DURATION, WEFT_BYTES};
    for (size_t i = 0; i < sizeof types / sizeof *types; i++) {
        const weft_option option = {.name = "key", .type = types[i]};
        struct error error = {0};
        weft_setting setting;
        if (option_parse(&option, "key", entry, &model, &setting, &error))
            require_same_again(&option, &setting);
        else
            require(error.status == WEFT_BAD_INPUT);
    }
}

static void load_as_config(const uint8_t *data, size_t size)
{
    int file = memfd_create("config", 0);
    require(write(file, data, size) == (ssize_t)size);
    char path[32];
    snprintf(path, sizeof path, "/proc/self/fd/%d", file);
    struct settings settings = {0};
    struct error error = {0};
    require(settings_load(&settings, path, &error) == (error.status == WEFT_OK));
    for (size_t i = 0; i < settings.count; i++)
        parse_as_every_number(&settings.entries[i]);
    settings_free(&settings);
    close(file);
}

/* A path with a slash could lead out of the fuzzer's own folder. */
static bool may_include_elsewhere(const char *text)
{
    const char *include = strstr(text, "@include");
    return include && strchr(include, '/');
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct error error = {0};
    size_t length = 0;
    char *text = text_decode("input", data, size, &length, &error);
    if (!text)
        return 0;
    require(strlen(text) == length && !strchr(text, '\r') && (!length || text[length - 1] == '\n'));
    char *again = text_decode("output", (const uint8_t *)text, length, NULL, &error);
    require(again && strcmp(again, text) == 0);
    free(again);

    if (!may_include_elsewhere(text))
        load_as_config(data, size);
    text[strcspn(text, "\n")] = '\0';
    parse_as_every_number(&(struct entry){.key = "key", .text = text, .source = "fuzz"});
    free(text);
    return 0;
}
