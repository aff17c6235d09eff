/* One worker's events sent less received, for each bucket in use. A bucket is known by
 * the time at which it starts. */
#ifndef BUCKETED_COUNTS_H
#define BUCKETED_COUNTS_H

#include <weft/toolkit/heap.h>
#include <weft/worker.h>

enum {
    RECENT_BUCKETS = 512,
    COUNTERS = 16 /* in one reduction */
};

struct count {
    weft_time start;
    int64_t net;
};

struct receipt {
    uint64_t bucket;
    weft_time start;
};

struct counts {
    weft_worker *worker;
    int64_t total;
    int64_t behind;    /* of buckets that the GVT has left */
    weft_heap evicted; /* nets by start, in which a bucket may recur */
    size_t evicted_capacity;
    struct receipt *postponed;
    size_t postponed_length;
    size_t postponed_capacity;
    struct count recent[RECENT_BUCKETS]; /* by the bucket's number */
};

void counts_evict(struct counts *counts, struct count count);

static inline void counts_add(struct counts *counts, uint64_t bucket, weft_time start, int64_t net)
{
    struct count *count = &counts->recent[bucket % RECENT_BUCKETS];
    if (__builtin_expect(count->start != start, 0)) {
        counts_evict(counts, *count);
        *count = (struct count){.start = start};
    }
    count->net += net;
    counts->total += net;
}

/* Notes a receipt that the next counts_sum is not to see. */
void counts_postpone(struct counts *counts, uint64_t bucket, weft_time start);

/* Counter i covers the buckets that start in the i-th stretch of `width` from `base`.
 * The first also covers all before, and the last all after. `base` is in the GVT's bucket. */
void counts_sum(struct counts *counts, weft_time base, weft_time width, int64_t sums[COUNTERS]);

#endif
