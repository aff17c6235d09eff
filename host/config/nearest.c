/* Ranks candidates by their edit distance from a name. */
#include "host/config/nearest.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

static bool alike(char a, char b)
{
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* Edits that turn one into the other, ignoring case. Swapping two neighbours is one edit. */
static size_t distance(const char *a, const char *b)
{
    size_t rows[3][MAX_KEY + 1] = {{0}};
    size_t height = strnlen(a, MAX_KEY);
    size_t width = strnlen(b, MAX_KEY);
    for (size_t i = 0; i <= height; i++) {
        size_t *row = rows[i % 3];
        const size_t *above = rows[(i + 2) % 3];
        for (size_t j = 0; j <= width; j++) {
            row[j] = i + j;
            if (i && j)
                row[j] = least(least(above[j], row[j - 1]) + 1,
                               above[j - 1] + !alike(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && alike(a[i - 1], b[j - 2]) && alike(a[i - 2], b[j - 1]))
                row[j] = least(row[j], rows[(i + 1) % 3][j - 2] + 1);
        }
    }
    return rows[height % 3][width];
}

static const char *last_part(const char *key)
{
    const char *dot = strrchr(key, '.');
    return dot ? dot + 1 : key;
}

void nearest_offer(struct nearest *nearest, const char *format, ...)
{
    char candidate[sizeof nearest->best];
    va_list args;
    va_start(args, format);
    vsnprintf(candidate, sizeof candidate, format, args);
    va_end(args);
    /* A key in the wrong group is a little further off than one slip of the finger. */
    size_t cost = least(2 * distance(nearest->wanted, candidate),
                        3 * distance(last_part(nearest->wanted), last_part(candidate)) + 3);
    if (*nearest->best && cost >= nearest->cost)
        return;
    nearest->cost = cost;
    memcpy(nearest->best, candidate, strlen(candidate) + 1);
}
