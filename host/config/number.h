/* Exact decimal numbers. A double would misread 0.1 or 2^63 - 1 as a time. */
#ifndef HOST_CONFIG_NUMBER_H
#define HOST_CONFIG_NUMBER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { MAX_DIGITS = 100 };

/* digits * 10^exponent. There is room to scale it twice. */
struct number {
    bool negative;
    bool plain;    /* written with no point and no exponent */
    unsigned base; /* that it was written in */
    int exponent;
    int count;                       /* 0 for zero */
    uint8_t digits[MAX_DIGITS + 48]; /* the lowest first */
};

enum rounding { NUMBER_EXACT, NUMBER_ROUNDED, NUMBER_OVERFLOWS };

/* Reads a number in libconfig's notation, or with 0b or 0o before it, and gives what follows;
 * NULL if there is none. */
const char *number_scan(const char *text, struct number *number);

/* If the text starts with digits that are split, as in "1,000" or "0,5", gives the rest of a
 * sentence about its first *length bytes. Otherwise NULL. */
const char *number_separator_problem(const char *text, int *length);

/* The bytes of blanks that the text starts with, no-break and thin spaces among them. */
size_t blanks_at(const char *text);

/* Multiplies by factor * 10^exponent. The factor is not 0. */
void number_scale(struct number *number, uint64_t factor, int exponent);

/* The nearest whole magnitude; a half goes up. */
enum rounding number_round(const struct number *number, uint64_t *magnitude);

/* The double for a text that number_scan took. False if it is too large or too small. */
bool number_real(const char *text, const struct number *number, double *real);

#endif
