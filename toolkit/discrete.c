/* Walker's alias method, built as in Vose, "A Linear Algorithm for Generating Random Numbers with
 * a Given Distribution". Each index has a column of equal probability. It keeps a share of that
 * column, and the rest goes to one other index, its alias.
 *
 * Digests depend on the order in which columns are paired, so that may not change. */
#include <float.h>
#include <weft/toolkit/discrete.h>

#define NO_COLUMN UINT32_MAX

struct column {
    double share;
    uint32_t alias;
    uint32_t next; /* in a stack, so that building needs no other memory */
};

struct weft_discrete {
    uint32_t count;
    struct column columns[];
};

/* Of the columns that have no alias yet: those with a share below 1, and the others. */
struct stacks {
    uint32_t small;
    uint32_t large;
};

/* Gives NO_COLUMN if it refuses the weights. */
static uint32_t find_heaviest(weft_setup *setup, const double *weights, size_t count)
{
    if (count > UINT32_MAX || (count && !weights)) {
        weft_refuse(setup, "the weights of a discrete distribution are %s",
                    weights ? "more than 4294967295" : "NULL");
        return NO_COLUMN;
    }
    uint32_t heaviest = 0;
    for (uint32_t i = 0; i < count; i++) {
        if (!(weights[i] >= 0 && weights[i] <= DBL_MAX)) {
            weft_refuse(setup,
                        "a discrete distribution has the weight %g at index %u; weights must be "
                        "finite and at least 0",
                        weights[i], i);
            return NO_COLUMN;
        }
        heaviest = weights[i] > weights[heaviest] ? i : heaviest;
    }
    if (count && weights[heaviest] > 0)
        return heaviest;
    weft_refuse(setup, "a discrete distribution needs a weight above 0, and none of its %zu is",
                count);
    return NO_COLUMN;
}

static void push(struct stacks *stacks, struct column *columns, uint32_t index)
{
    uint32_t *top = columns[index].share < 1 ? &stacks->small : &stacks->large;
    columns[index].next = *top;
    *top = index;
}

static uint32_t pop(uint32_t *top, const struct column *columns)
{
    uint32_t index = *top;
    *top = columns[index].next;
    return index;
}

static void pair_columns(struct column *columns, uint32_t count)
{
    struct stacks stacks = {NO_COLUMN, NO_COLUMN};
    for (uint32_t i = 0; i < count; i++)
        push(&stacks, columns, i);
    while (stacks.small != NO_COLUMN && stacks.large != NO_COLUMN) {
        uint32_t small = pop(&stacks.small, columns);
        uint32_t large = pop(&stacks.large, columns);
        columns[small].alias = large;
        columns[large].share = (columns[large].share + columns[small].share) - 1;
        push(&stacks, columns, large);
    }
}

const weft_discrete *weft_discrete_new(weft_setup *setup, const double *weights, size_t count)
{
    static const double certain = 1;
    uint32_t heaviest = find_heaviest(setup, weights, count);
    if (heaviest == NO_COLUMN)
        weights = &certain, count = 1, heaviest = 0;
    weft_discrete *table =
        weft_setup_alloc(setup, 1, sizeof *table + count * sizeof(struct column));
    table->count = (uint32_t)count;

    /* Relative to the heaviest, the sum cannot overflow. */
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += weights[i] / weights[heaviest];
    /* Rounding may leave a column unpaired. What it lacks then goes to the heaviest index, and
     * not to its own, whose weight may be zero. */
    for (size_t i = 0; i < count; i++)
        table->columns[i] = (struct column){
            .share = weights[i] / weights[heaviest] * (double)count / sum, .alias = heaviest};
    pair_columns(table->columns, table->count);
    return table;
}

/* Of a uniform number times the count, the whole part picks the column, and the fraction a
 * height in it. */
uint32_t weft_discrete_draw(weft_rng *rng, const weft_discrete *table)
{
    __extension__ unsigned __int128 product = (unsigned __int128)weft_random(rng) * table->count;
    uint32_t index = (uint32_t)(product >> 64);
    double height = (double)(int64_t)((uint64_t)product >> 11) * 0x1p-53;
    const struct column *column = &table->columns[index];
    uint32_t alias = column->alias;
    return height < column->share ? index : alias;
}
