#include "counts.h"

#include "grow.h"

void counts_evict(struct counts *counts, struct count count)
{
    if (!count.net)
        return;
    struct count_heap *evicted = &counts->evicted;
    size_t at = evicted->length++;
    struct count *heap = evicted->items =
        grow(counts->worker, evicted->items, &evicted->capacity, evicted->length * sizeof *heap);
    for (; at && heap[(at - 1) / 2].start > count.start; at = (at - 1) / 2)
        heap[at] = heap[(at - 1) / 2];
    heap[at] = count;
}

static void drop_earliest(struct count_heap *evicted)
{
    struct count *heap = evicted->items;
    struct count last = heap[--evicted->length];
    size_t at = 0;
    for (size_t child; (child = 2 * at + 1) < evicted->length; at = child) {
        child += child + 1 < evicted->length && heap[child + 1].start < heap[child].start;
        if (heap[child].start >= last.start)
            break;
        heap[at] = heap[child];
    }
    heap[at] = last;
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

static void sum_one(const struct summing *summing, const struct count *count)
{
    summing->sums[(count->start - summing->base) / summing->width] += count->net;
}

static void sum_heap(const struct summing *summing, const struct count_heap *heap, size_t at)
{
    if (at >= heap->length || heap->items[at].start >= summing->limit)
        return;
    sum_one(summing, &heap->items[at]);
    sum_heap(summing, heap, 2 * at + 1);
    sum_heap(summing, heap, 2 * at + 2);
}

void counts_sum(struct counts *counts, weft_time base, weft_time width, int64_t sums[COUNTERS])
{
    struct summing summing = {base, width, base, sums};
    for (unsigned i = 0; i < COUNTERS - 1; i++)
        summing.limit = weft_time_add(summing.limit, width);
    memset(sums, 0, COUNTERS * sizeof *sums);

    struct count_heap *evicted = &counts->evicted;
    for (; evicted->length && evicted->items->start < base; drop_earliest(evicted))
        counts->behind += evicted->items->net;
    sum_heap(&summing, evicted, 0);
    for (struct count *count = counts->recent; count < counts->recent + RECENT_BUCKETS; count++) {
        if (!count->net || count->start >= summing.limit)
            continue;
        if (count->start >= base) {
            sum_one(&summing, count);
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
