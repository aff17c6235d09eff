/* It counts in whole units of the last decimal place, so that no value is rounded. */
#include "cli/sweep/range.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { FIRST, LAST, STEP, PARTS, MOST_DIGITS = 18 };

struct decimal {
    const char *text;
    size_t whole, places; /* how many digits it has before and after the point */
};

/* Gives what follows the number, or NULL if there is none. */
static const char *read_decimal(const char *text, struct decimal *number)
{
    const char *at = text + (*text == '-');
    *number = (struct decimal){text, strspn(at, "0123456789"), 0};
    at += number->whole;
    number->places = *at == '.' ? strspn(at + 1, "0123456789") : 0;
    return number->whole ? at + number->places + (number->places > 0) : NULL;
}

static bool parse(const char *text, struct decimal parts[static PARTS])
{
    parts[STEP] = (struct decimal){0};
    text = read_decimal(text, &parts[FIRST]);
    text = text && strncmp(text, "..", 2) == 0 ? read_decimal(text + 2, &parts[LAST]) : NULL;
    text = text && *text == ':' ? read_decimal(text + 1, &parts[STEP]) : text;
    return text && !*text;
}

bool is_range(const char *text)
{
    struct decimal parts[PARTS];
    return parse(text, parts);
}

static int64_t in_units(const struct decimal *number, size_t places)
{
    const char *digits = number->text + (*number->text == '-');
    int64_t units = 0;
    for (size_t i = 0; i < number->whole + places; i++)
        units = 10 * units +
                (i < number->whole + number->places ? digits[i + (i >= number->whole)] - '0' : 0);
    return *number->text == '-' ? -units : units;
}

static json_t *text_of(int64_t units, size_t places)
{
    for (; places && units % 10 == 0; places--)
        units /= 10;
    char digits[2 * MOST_DIGITS];
    int whole = snprintf(digits, sizeof digits, "%0*" PRId64, (int)places + 1, imaxabs(units)) -
                (int)places;
    return json_sprintf("%s%.*s%s%s", units < 0 ? "-" : "", whole, digits, places ? "." : "",
                        digits + whole);
}

const char *range_expand(const char *text, size_t most, json_t *values)
{
    struct decimal parts[PARTS];
    if (!parse(text, parts))
        return "is no range";
    size_t whole = 0;
    size_t places = 0;
    for (int i = 0; i < PARTS; i++) {
        whole = parts[i].whole > whole ? parts[i].whole : whole;
        places = parts[i].places > places ? parts[i].places : places;
    }
    if (whole + places > MOST_DIGITS)
        return "has over 18 digits";
    if (places && !parts[STEP].text)
        return "needs a step, as in 0.1..0.9:0.2";
    int64_t first = in_units(&parts[FIRST], places);
    int64_t span = in_units(&parts[LAST], places) - first;
    int64_t step = parts[STEP].text ? in_units(&parts[STEP], places) : 1;
    if (!step || (step < 0 && span > 0))
        return "has a step that never gets to its end";
    step = span < 0 ? -imaxabs(step) : step;
    if ((size_t)(span / step) >= most)
        return "has more values than a sweep has points";
    for (int64_t i = 0; i <= span / step; i++)
        json_array_append_new(values, text_of(first + i * step, places));
    return NULL;
}
