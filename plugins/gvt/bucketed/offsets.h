/* What a worker sends, by its offset in buckets from the GVT (the paper's figure 7); how
 * far the GVT moves between an event and its anti-event (table 4); and the cutoff for
 * throttling that the offsets suggest. */
#ifndef BUCKETED_OFFSETS_H
#define BUCKETED_OFFSETS_H

#include <weft/worker.h>

enum {
    OFFSETS = 64, /* the last stands for all further ones too */
    ERAS = 256
};
#define NO_CUTOFF UINT64_MAX

/* A time during which the GVT stood still and events were sent. */
struct era {
    weft_time gvt;
    uint32_t last_serial;
};

/* A mean number of buckets. Each counts by its size, or the first, tiny ones of an
 * automatic size would outweigh the rest of the run. */
struct mean_buckets {
    double ticks;
    double sizes;
};

static inline void mean_buckets_add(struct mean_buckets *mean, uint64_t buckets, weft_time size)
{
    mean->ticks += (double)buckets * (double)size;
    mean->sizes += (double)size;
}

struct offsets {
    uint64_t events[OFFSETS];
    uint64_t antis[OFFSETS];
    uint32_t serial; /* of the last event */
    struct mean_buckets lag;
    int64_t gain[OFFSETS];     /* from holding at this offset, lately */
    int64_t reviewed[OFFSETS]; /* the whole gain, at the last review */
    uint64_t events_reviewed;
    uint64_t era_count;
    struct era eras[ERAS]; /* the latest */
};

static inline uint64_t offsets_index(uint64_t offset)
{
    return offset < OFFSETS ? offset : OFFSETS - 1;
}

static inline void offsets_note_event(struct offsets *offsets, uint64_t offset, uint32_t serial)
{
    offsets->events[offsets_index(offset)]++;
    offsets->serial = serial;
}

/* The GVT is about to leave this value. */
void offsets_end_era(struct offsets *offsets, weft_time gvt);

/* The GVT when the event with this serial was sent, as far back as the eras reach. */
weft_time offsets_gvt_at(const struct offsets *offsets, uint32_t serial, weft_time gvt_now);

/* Gives a new cutoff, or the old one while there is too little to go by. */
uint64_t offsets_review(struct offsets *offsets, uint64_t cutoff);

void offsets_report(const struct offsets *offsets, weft_worker *worker);

#endif
