#include <errno.h>
#include <inttypes.h>
#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <weft/toolkit/text.h>

static const char digits[] = "0123456789";

WEFT_PRINTF(3, 0)
static void refuse(weft_text *text, uint32_t line, const char *format, va_list args)
{
    char message[1024] = "the format of weft_text_refuse is NULL";
    if (format)
        vsnprintf(message, sizeof message, format, args);
    if (!text->failed)
        weft_refuse(text->setup, "%s:%" PRIu32 ": %s", text->path, line ? line : 1, message);
    text->failed = true;
}

bool weft_text_refuse(weft_text *text, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    refuse(text, text->line, format, args);
    va_end(args);
    return false;
}

bool weft_text_refuse_at(weft_text *text, uint32_t line, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    refuse(text, line, format, args);
    va_end(args);
    return false;
}

bool weft_text_open(weft_text *text, weft_setup *setup, const char *path)
{
    if (!text) {
        weft_refuse(setup, "the reader of weft_text_open is NULL");
        return false;
    }
    size_t length = 0;
    text->setup = setup;
    text->path = path;
    text->line = text->lines_read = 0;
    text->contents = text->next = weft_read_text(setup, path, &length);
    text->failed = !text->contents;
    text->cursor = text->failed ? NULL : text->contents + length;
    return !text->failed;
}

static bool is_blank(const weft_text *text, char character)
{
    return character == ' ' || (character >= '\t' && character <= '\r') ||
           (character && text->separators && strchr(text->separators, character));
}

static void skip_blanks(weft_text *text)
{
    while (is_blank(text, *text->cursor))
        text->cursor++;
}

static char *trimmed_end(const weft_text *text, const char *start, char *end)
{
    while (end > start && is_blank(text, end[-1]))
        end--;
    return end;
}

/* Takes one line of the file, and says whether the next one continues it. */
static bool take_line(weft_text *text)
{
    char *start = text->next;
    char *newline = strchrnul(start, '\n');
    text->next = newline + (*newline != '\0');
    text->lines_read++;

    char *comment = text->comment ? memchr(start, text->comment, (size_t)(newline - start)) : NULL;
    char *end = trimmed_end(text, start, comment ? comment : newline);
    if (!text->continuation || end == start || end[-1] != text->continuation) {
        *end = '\0';
        return false;
    }
    if (!*text->next)
        return weft_text_refuse_at(text, text->lines_read,
                                   "the file is cut off: its last line ends in \"%c\"",
                                   text->continuation);
    memset(end - 1, ' ', (size_t)(text->next - (end - 1)));
    return true;
}

bool weft_text_line(weft_text *text)
{
    while (!text->failed && *text->next) {
        uint32_t line = text->lines_read + 1;
        text->cursor = text->next;
        while (take_line(text))
            continue;
        skip_blanks(text);
        if (*text->cursor) {
            text->line = line;
            return !text->failed;
        }
    }
    return false;
}

char *weft_text_word(weft_text *text)
{
    if (text->failed)
        return NULL;
    skip_blanks(text);
    char *word = text->cursor;
    while (*text->cursor && !is_blank(text, *text->cursor))
        text->cursor++;
    if (*text->cursor)
        *text->cursor++ = '\0';
    return *word ? word : NULL;
}

char *weft_text_rest(weft_text *text)
{
    if (!text->cursor)
        text->cursor = weft_setup_alloc(text->setup, 1, 1);
    skip_blanks(text);
    *trimmed_end(text, text->cursor, strchr(text->cursor, '\0')) = '\0';
    return text->cursor;
}

static const char *after_sign(const char *word)
{
    return word + (*word == '+' || *word == '-');
}

/* strtod alone would take "inf", "nan" and hexadecimal too. */
static bool is_decimal(const char *word, char point)
{
    const char *at = after_sign(word);
    size_t whole = strspn(at, digits);
    at += whole;
    size_t fraction = 0;
    if (*at == point) {
        fraction = strspn(at + 1, digits);
        at += 1 + fraction;
    }
    if ((*at == 'e' || *at == 'E') && strspn(after_sign(at + 1), digits))
        at = after_sign(at + 1) + strspn(after_sign(at + 1), digits);
    return whole + fraction > 0 && !*at;
}

static bool check_number(weft_text *text, const char *word, const char *what)
{
    if (!word)
        return weft_text_refuse(text, "%s is missing", what);
    if (is_decimal(word, '.'))
        return true;
    if (is_decimal(word, ','))
        return weft_text_refuse(text,
                                "%s is \"%.80s\", which has a comma; write a decimal point in "
                                "place of a decimal comma, and no thousands separator",
                                what, word);
    return weft_text_refuse(text, "%s must be a number, not \"%.80s\"", what, word);
}

static double real_of(const char *word)
{
    locale_t c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!c_locale)
        return NAN;
    double value = strtod_l(word, NULL, c_locale);
    freelocale(c_locale);
    return value;
}

double weft_text_real(weft_text *text, const char *word, const char *what, double min, double max)
{
    what = what ? what : "a value";
    if (!check_number(text, word, what))
        return min;
    double value = real_of(word);
    if (!isfinite(value))
        weft_text_refuse(text, "%s is too large: %.80s", what, word);
    else if (value < min)
        weft_text_refuse(text, "%s must be at least %g, not %.80s", what, min, word);
    else if (value > max)
        weft_text_refuse(text, "%s must be at most %g, not %.80s", what, max, word);
    else
        return value;
    return min;
}

int64_t weft_text_integer(weft_text *text, const char *word, const char *what, int64_t min,
                          int64_t max)
{
    what = what ? what : "a value";
    if (!check_number(text, word, what))
        return min;
    char *end = NULL;
    errno = 0;
    int64_t value = strtoll(word, &end, 10);
    bool fits = errno == 0;
    if (*end) {
        double real = real_of(word);
        if (real != floor(real)) {
            weft_text_refuse(text, "%s must be a whole number, not %.80s", what, word);
            return min;
        }
        fits = fabs(real) < 0x1p53; /* past this, the double may not be what was written */
        value = fits ? (int64_t)real : 0;
    }
    if (fits && value >= min && value <= max)
        return value;
    weft_text_refuse(text, "%s must be from %" PRId64 " to %" PRId64 ", not %.80s", what, min, max,
                     word);
    return min;
}
