/* Converts numbers with units to ticks, nanoseconds and bytes, and back to text. */
#include "host/config/quantity.h"

#include "host/config/number.h"
#include "host/value/value.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

/* factor * 10^exponent seconds or bytes */
struct unit {
    const char *names; /* joined by "|" */
    uint64_t factor;
    int exponent;
};

static const struct unit time_units[] = {
    {"fs|femtosecond", 1, -15},
    {"ps|psec|picosecond", 1, -12},
    {"ns|nsec|nanosecond", 1, -9},
    {"us|\u00b5s|\u03bcs|usec|microsecond", 1, -6},
    {"ms|msec|millisecond", 1, -3},
    {"|s|sec|second", 1, 0},
    {"min|minute", 60, 0},
    {"h|hr|hrs|hour", 3600, 0},
    {"d|day", 86400, 0},
    {"week", 604800, 0},
    {0},
};

static const struct unit size_units[] = {
    {"|B|byte", 1, 0},
    {"kB|kilobyte", 1, 3},
    {"MB|megabyte", 1, 6},
    {"GB|gigabyte", 1, 9},
    {"TB|terabyte", 1, 12},
    {"K|Ki|KiB|kibibyte", 1 << 10, 0},
    {"M|Mi|MiB|mebibyte", 1 << 20, 0},
    {"G|Gi|GiB|gibibyte", 1 << 30, 0},
    {"T|Ti|TiB|tebibyte", 1ULL << 40, 0},
    {0},
};

/* A name of three letters or more may have a plural. */
static bool is_name(const char *text, const char *name, size_t length)
{
    if (strncasecmp(text, name, length) != 0)
        return false;
    text += length;
    text += length >= 3 && tolower((unsigned char)*text) == 's';
    return !text[blanks_at(text)];
}

static bool is_unit(const char *text, const char *names)
{
    for (size_t length = 0;; names += length + 1) {
        length = strcspn(names, "|");
        if (is_name(text, names, length))
            return true;
        if (!names[length])
            return false;
    }
}

static bool apply_unit(struct number *number, const char *text, const struct unit *units)
{
    while (units->names && !is_unit(text, units->names))
        units++;
    if (units->names)
        number_scale(number, units->factor, units->exponent);
    return units->names != NULL;
}

/* These give a problem, or NULL. */

static const char *to_ticks(struct number *number, const char *unit, const weft_model *model)
{
    if (is_unit(unit, "tick"))
        return NULL;
    if (!*unit || is_name(unit, model->unit, strlen(model->unit))) {
        number_scale(number, (uint64_t)model->ticks_per_unit, 0);
        return NULL;
    }
    if (!apply_unit(number, unit, time_units))
        return "has an unknown unit; write one number, and one of ticks, fs, ps, ns, us, ms, s, "
               "min, h and d";
    if (!model->ticks_per_second)
        return "is a length of time, but this model's unit is not; give a plain number or ticks";
    number_scale(number, (uint64_t)model->ticks_per_second, 0);
    return NULL;
}

static const char *to_base_unit(uint32_t type, struct number *number, const char *unit,
                                const weft_model *model)
{
    if (type == WEFT_TIME)
        return to_ticks(number, unit, model);
    if (type == WEFT_BYTES)
        return apply_unit(number, unit, size_units)
                   ? NULL
                   : "has an unknown unit; write one number, and one of B, KiB, MiB, GiB, TiB, kB, "
                     "MB, GB and TB";
    number_scale(number, 1, 9);
    return apply_unit(number, unit, time_units)
               ? NULL
               : "has an unknown unit; write one number, and one of ns, us, ms, s, min, h and d";
}

static const char *to_measure(uint32_t type, const struct number *number, int64_t *measure)
{
    uint64_t magnitude = 0;
    if (number->negative && number->count)
        return "is out of range: it cannot be negative";
    if (number_round(number, &magnitude) == NUMBER_OVERFLOWS || magnitude > WEFT_TIME_MAX)
        return type == WEFT_TIME ? "is out of range: simulated time ends at 2^62 - 1 ticks"
                                 : "is out of range: it is too large";
    *measure = (int64_t)magnitude;
    if (magnitude || !number->count)
        return NULL;
    return type == WEFT_TIME       ? "is less than a tick, and would round to 0"
           : type == WEFT_DURATION ? "is less than a nanosecond, and would round to 0"
                                   : "is less than a byte, and would round to 0";
}

static const char *to_integer(uint32_t type, const struct number *number, int64_t *integer)
{
    uint64_t magnitude = 0;
    enum rounding rounding = number_round(number, &magnitude);
    uint64_t most = number->negative ? 1ULL << 63 : type == OPTION_SEED ? UINT64_MAX : INT64_MAX;
    if (rounding == NUMBER_OVERFLOWS || magnitude > most)
        return "is out of range: it does not fit in 64 bits";
    *integer = (int64_t)(number->negative ? 0 - magnitude : magnitude);
    return rounding == NUMBER_EXACT ? NULL : "is not an integer";
}

static bool parse(uint32_t type, const char *text, const weft_model *model, weft_setting *setting,
                  const char **problem)
{
    struct number number;
    const char *unit = number_scan(text, &number);
    if (!unit)
        return false;
    unit += blanks_at(unit);
    if (type == WEFT_TIME || type == WEFT_DURATION || type == WEFT_BYTES) {
        *problem = to_base_unit(type, &number, unit, model);
        *problem = *problem ? *problem : to_measure(type, &number, &setting->integer);
    } else if (*unit) {
        return false;
    } else if (type != WEFT_REAL) {
        *problem = to_integer(type, &number, &setting->integer);
    } else if (!number_real(text, &number, &setting->real)) {
        *problem = "is out of range for a number";
    }
    return !*problem;
}

bool quantity_parse(uint32_t type, const char *text, const weft_model *model, weft_setting *setting,
                    const char **problem)
{
    *problem = NULL;
    text += blanks_at(text);
    if (parse(type, text, model, setting, problem))
        return true;
    int length = 0;
    const char *split = number_separator_problem(text, &length);
    *problem = split ? split : *problem;
    return false;
}

static void describe_time(weft_time ticks, int64_t per_unit, weft_value *config, const char *key)
{
    /* A double keeps 15 digits, and these fractions end within 15. */
    const int64_t digits = 1000000000000000;
    char text[32];
    snprintf(text, sizeof text, "%" PRId64 "ticks", ticks);
    if (ticks % per_unit == 0 && ticks / per_unit < digits)
        value_integer(config, key, ticks / per_unit);
    else if (digits % per_unit == 0 && ticks < digits)
        value_real(config, key, (double)ticks / (double)per_unit);
    else
        value_text(config, key, text);
}

void quantity_describe(uint32_t type, const weft_setting *setting, const weft_model *model,
                       weft_value *config, const char *key)
{
    if (type == WEFT_REAL) {
        value_real(config, key, setting->real);
    } else if (type == WEFT_TIME) {
        describe_time(setting->integer, model->ticks_per_unit, config, key);
    } else if (type == WEFT_DURATION || (type == OPTION_SEED && setting->integer < 0)) {
        char text[32];
        snprintf(text, sizeof text, "%" PRIu64 "%s", (uint64_t)setting->integer,
                 type == WEFT_DURATION ? "ns" : "");
        value_text(config, key, text);
    } else {
        value_integer(config, key, setting->integer);
    }
}
