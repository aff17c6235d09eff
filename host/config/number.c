/* Reads and scales decimal numbers digit by digit, so that nothing is rounded on the way. */
#include "host/config/number.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_EXPONENT = 100000 }; /* far past any value, and far from overflowing an int */

static void multiply_add(struct number *number, uint64_t factor, unsigned addend)
{
    unsigned __int128 carry = addend;
    for (int i = 0; i < number->count; i++, carry /= 10) {
        carry += (unsigned __int128)number->digits[i] * factor;
        number->digits[i] = (uint8_t)(carry % 10);
    }
    for (; carry; carry /= 10)
        number->digits[number->count++] = (uint8_t)(carry % 10);
}

static unsigned digit_value(char character)
{
    int lower = tolower((unsigned char)character);
    return isdigit(lower)    ? (unsigned)(lower - '0')
           : isxdigit(lower) ? (unsigned)(lower - 'a' + 10)
                             : 16;
}

/* Gives how many digits it took. */
static int scan_digits(const char **text, unsigned base, struct number *number)
{
    int taken = 0;
    for (; digit_value(**text) < base && number->count < MAX_DIGITS && taken < MAX_EXPONENT;
         taken++)
        multiply_add(number, base, digit_value(*(*text)++));
    return taken;
}

static const char *scan_exponent(const char *text, struct number *number)
{
    if (*text != 'e' && *text != 'E')
        return text;
    if (digit_value(text[1 + (text[1] == '+' || text[1] == '-')]) >= 10)
        return text;
    char *end = NULL;
    long exponent = strtol(text + 1, &end, 10);
    number->exponent += (int)fmax(-3 * MAX_EXPONENT, fmin(3 * MAX_EXPONENT, (double)exponent));
    number->plain = false;
    return end;
}

/* "0b" alone is no prefix: it is a size of no bytes. */
static unsigned base_of(const char *text)
{
    int mark = text[0] == '0' ? tolower((unsigned char)text[1]) : 0;
    unsigned base = mark == 'x' ? 16 : mark == 'o' ? 8 : mark == 'b' ? 2 : 10;
    return base != 10 && digit_value(text[2]) < base ? base : 10;
}

const char *number_scan(const char *text, struct number *number)
{
    *number = (struct number){.negative = *text == '-', .plain = true};
    text += *text == '-' || *text == '+';
    unsigned base = number->base = base_of(text);
    text += base == 10 ? 0 : 2;
    int digits = scan_digits(&text, base, number);
    if (base == 10 && *text == '.') {
        text++;
        number->plain = false;
        number->exponent = -scan_digits(&text, base, number);
    }
    if ((digits == 0 && number->exponent == 0) || digit_value(*text) < base ||
        isdigit((unsigned char)*text))
        return NULL;
    text = base == 10 ? scan_exponent(text, number) : text;
    if (number->plain && *text == 'L')
        text += text[1] == 'L' ? 2 : 1;
    return text;
}

size_t blanks_at(const char *text)
{
    static const char *const blanks[] = {" ", "\t", "\u00a0", "\u2009", "\u202f"};
    size_t length = 0;
    for (size_t i = 0; i < sizeof blanks / sizeof *blanks;) {
        bool found = strncmp(text + length, blanks[i], strlen(blanks[i])) == 0;
        length += found ? strlen(blanks[i]) : 0;
        i = found ? 0 : i + 1;
    }
    return length;
}

/* The length of what may stand between groups of digits. */
static size_t separator_at(const char *text)
{
    static const char apostrophe[] = "\u2019";
    return *text && strchr(",._'", *text)                          ? 1
           : strncmp(text, apostrophe, sizeof apostrophe - 1) == 0 ? sizeof apostrophe - 1
                                                                   : blanks_at(text);
}

const char *number_separator_problem(const char *text, int *length)
{
    static const char digits[] = "0123456789";
    const char *start = text + (*text == '-' || *text == '+');
    size_t first = strspn(start, digits);
    const char *end = start + first;
    int groups = 0;
    int thousands = 0;
    for (size_t gap, run; (gap = separator_at(end)) && (run = strspn(end + gap, digits));) {
        thousands += run == 3 && thousands == groups;
        groups++;
        end += gap + run;
    }
    *length = (int)(end - text);
    char mark = start[first];
    if (!first || !groups || (groups == 1 && mark == '.'))
        return NULL;
    bool grouped = thousands && first <= 3 && *start != '0';
    if (grouped && groups == 1 && mark == ',')
        return "has a thousands separator or a decimal comma; write no separator, as in 1000, "
               "and a decimal point, as in 1.5";
    if (grouped || mark == '_' || mark == '\'')
        return "has a thousands separator; write no separator, as in 1000000 or 1e6";
    return mark == ',' ? "has a decimal comma; write a point, and no thousands separator" : NULL;
}

void number_scale(struct number *number, uint64_t factor, int exponent)
{
    multiply_add(number, factor, 0);
    number->exponent += exponent;
}

static unsigned digit_at(const struct number *number, int power)
{
    int index = power - number->exponent;
    return index >= 0 && index < number->count ? number->digits[index] : 0;
}

enum rounding number_round(const struct number *number, uint64_t *magnitude)
{
    enum { DIGITS_IN_64_BITS = 20 };
    *magnitude = 0;
    if (number->count && number->count + number->exponent > DIGITS_IN_64_BITS)
        return NUMBER_OVERFLOWS;
    unsigned __int128 whole = 0;
    for (int power = DIGITS_IN_64_BITS - 1; power >= 0; power--)
        whole = whole * 10 + digit_at(number, power);
    whole += digit_at(number, -1) >= 5;
    if (whole > UINT64_MAX)
        return NUMBER_OVERFLOWS;
    *magnitude = (uint64_t)whole;
    for (int i = 0; i < number->count && i < -number->exponent; i++)
        if (number->digits[i])
            return NUMBER_ROUNDED;
    return NUMBER_EXACT;
}

bool number_real(const char *text, const struct number *number, double *real)
{
    char decimal[sizeof number->digits + 2] = {number->negative ? '-' : '+'};
    if (number->base != 10) { /* strtod knows neither 0b nor 0o */
        for (int i = 0; i < number->count; i++)
            decimal[number->count - i] = (char)('0' + number->digits[i]);
        text = decimal;
    }
    *real = number->count ? strtod(text, NULL) : 0;
    return isfinite(*real) && (*real != 0 || !number->count);
}
