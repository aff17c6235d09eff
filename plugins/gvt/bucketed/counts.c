#include "counts.h"

#include "grow.h"

void counts_evict(struct counts *counts, struct count count)
{
    if (!count.net)
        return;
    weft_heap *evicted = &counts->evicted;
    evicted->items = grow(counts->worker, evicted->items, &counts->evicted_capacity,
                          (evicted->count + 1) * sizeof *evicted->items);
    weft_heap_push(evicted, count.start, count.net);
}

void counts_postpone(struct counts *counts, uint64_t bucket, weft_time start)
{
    counts->postponed = grow(counts->worker, counts->postponed, &counts->postponed_capacity,
                             (counts->postponed_length + 1) * sizeof *counts->postponed);
    counts->postponed[counts->postponed_length++] = (struct receipt){bucket, start};
}

static void count_postponed(struct counts *counts)
{
    for (size_t i = 0; i < counts->postponed_length; i++)
        counts_add(counts, counts->postponed[i].bucket, counts->postponed[i].start, -1);
    counts->postponed_length = 0;
}

struct summing {
    weft_time base;
    weft_time width;
    weft_time limit; /* where the last counter starts */
    int64_t *sums;
};

static void sum_one(const struct summing *summing, weft_time start, int64_t net)
{
    summing->sums[(start - summing->base) / summing->width] += net;
}

static void sum_heap(const struct summing *summing, const weft_heap *heap, size_t at)
{
    if (at >= heap->count || heap->items[at].time >= summing->limit)
        return;
    sum_one(summing, heap->items[at].time, heap->items[at].value);
    sum_heap(summing, heap, 2 * at + 1);
    sum_heap(summing, heap, 2 * at + 2);
}

void counts_sum(struct counts *counts, weft_time base, weft_time width, int64_t sums[COUNTERS])
{
    struct summing summing = {base, width, base, sums};
    for (unsigned i = 0; i < COUNTERS - 1; i++)
        summing.limit = weft_time_add(summing.limit, width);
    memset(sums, 0, COUNTERS * sizeof *sums);

    weft_heap *evicted = &counts->evicted;
    while (evicted->count && evicted->items->time < base)
        counts->behind += weft_heap_pop(evicted).value;
    sum_heap(&summing, evicted, 0);
    for (struct count *count = counts->recent; count < counts->recent + RECENT_BUCKETS; count++) {
        if (!count->net || count->start >= summing.limit)
            continue;
        if (count->start >= base) {
            sum_one(&summing, count->start, count->net);
        } else {
            counts->behind += count->net;
            count->net = 0;
        }
    }

    sums[0] += counts->behind;
    sums[COUNTERS - 1] = counts->total;
    for (unsigned i = 0; i < COUNTERS - 1; i++)
        sums[COUNTERS - 1] -= sums[i];
    count_postponed(counts);
}
