/* A sum of reals that comes out the same in any order, after Demmel and Nguyen, "Parallel
 * Reproducible Summation".
 *
 * A term is cut at fixed powers of 2^64, and each piece goes to the limb of its power. Limbs never
 * carry into each other, and only the highest three powers are kept. So what is dropped does not
 * depend on the order, and is below 2^-128 of the largest term. */
#ifndef KERNEL_LP_SUM_H
#define KERNEL_LP_SUM_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

/* Aligned as reports and checkpoints are. */
__extension__ typedef __int128 packed_wide __attribute__((aligned(8)));
__extension__ typedef unsigned __int128 unsigned_wide;

enum { SUM_LIMBS = 3, SUM_BIAS = 36 * 64 };

struct sum {
    packed_wide limbs[SUM_LIMBS]; /* limb i counts units of 2^(64 * (top - i) - SUM_BIAS) */
    int64_t top;
};

/* size * 2^exponent, or its negative. */
struct term {
    unsigned_wide size; /* below 2^128 */
    int exponent;
    bool negative;
};

/* Of a finite number. */
static inline struct term term_of(double value)
{
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    int exponent = (int)(bits >> 52 & 0x7ff);
    uint64_t size = (bits & (((uint64_t)1 << 52) - 1)) | (uint64_t)(exponent != 0) << 52;
    return (struct term){size, exponent + !exponent - 1075, bits >> 63};
}

void sum_raise(struct sum *sum, int64_t top);
void sum_merge(struct sum *sum, const struct sum *other);

/* Signs and sizes are unpredictable, so this has no branches. */
static inline void sum_add_piece(struct sum *sum, int64_t power, uint64_t piece, bool negative)
{
    uint64_t limb = (uint64_t)(sum->top - power);
    uint64_t kept = -(uint64_t)(limb < SUM_LIMBS);
    packed_wide sign = -(int64_t)negative;
    sum->limbs[limb & kept] += ((packed_wide)(piece & kept) ^ sign) - sign;
}

__attribute__((always_inline)) static inline void sum_add(struct sum *sum, struct term term)
{
    unsigned place = (unsigned)(term.exponent + SUM_BIAS);
    uint64_t scale = (uint64_t)1 << place % 64;
    unsigned_wide low = (unsigned_wide)(uint64_t)term.size * scale;
    unsigned_wide high = (term.size >> 64) * scale + (low >> 64);
    int64_t first = place / 64;
    int64_t top = first + (high != 0) + (high >> 64 != 0);
    if (__builtin_expect(top > sum->top && term.size, 0))
        sum_raise(sum, top);
    sum_add_piece(sum, first, (uint64_t)low, term.negative);
    sum_add_piece(sum, first + 1, (uint64_t)high, term.negative);
    if (term.size >> 64)
        sum_add_piece(sum, first + 2, (uint64_t)(high >> 64), term.negative);
}

#endif
