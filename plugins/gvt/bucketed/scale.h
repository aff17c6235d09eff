/* From times to buckets and back. A bucket is `unit << shift` ticks long. The shift may change
 * during a run, so it travels in each event's tag. */
#ifndef BUCKETED_SCALE_H
#define BUCKETED_SCALE_H

#include <weft/event.h>

/* A tag is the sender's shift, then the last bits of the last round that it answered. */
enum { ROUND_BITS = 2, ROUND_MASK = (1 << ROUND_BITS) - 1 };

struct scale {
    uint64_t unit;
    uint64_t reciprocal;
};

static inline struct scale scale_of(uint64_t unit)
{
    return (struct scale){unit, UINT64_MAX / unit};
}

static inline unsigned shift_of(uint8_t tag)
{
    return tag >> ROUND_BITS;
}

/* The product with the reciprocal is the quotient, or one less. */
static inline uint64_t bucket_of(struct scale scale, weft_time time, uint8_t tag)
{
    __extension__ typedef unsigned __int128 wide;
    uint64_t units = (uint64_t)((wide)(uint64_t)time * scale.reciprocal >> 64);
    units += (uint64_t)time - units * scale.unit >= scale.unit;
    return units >> shift_of(tag);
}

static inline weft_time start_of(struct scale scale, uint64_t bucket, uint8_t tag)
{
    return (weft_time)((bucket << shift_of(tag)) * scale.unit);
}

#endif
