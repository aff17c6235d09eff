/* Lines limbs up by their powers. */
#include "kernel/lp/sum.h"

void sum_raise(struct sum *sum, int64_t top)
{
    for (int64_t i = SUM_LIMBS - 1; i >= 0; i--)
        sum->limbs[i] = i >= top - sum->top ? sum->limbs[i - (top - sum->top)] : 0;
    sum->top = top;
}

void sum_merge(struct sum *sum, const struct sum *other)
{
    if (other->top > sum->top)
        sum_raise(sum, other->top);
    for (int64_t i = sum->top - other->top; i < SUM_LIMBS; i++)
        sum->limbs[i] += other->limbs[i - (sum->top - other->top)];
}
