#include "offsets.h"

enum {
    REVIEW_EVENTS = 256,
    /* Holding a doomed event saves two messages and a rollback, and holding a sound one
     * only delays it. So it pays where one in this many is cancelled. */
    EVENTS_PER_ANTI = 4,
    /* A nearer event would be released only when it is about due, and be a straggler. */
    LEAST_CUTOFF = 2
};

static const struct era *era_at(const struct offsets *offsets, uint64_t index)
{
    return &offsets->eras[index % ERAS];
}

void offsets_end_era(struct offsets *offsets, weft_time gvt)
{
    uint64_t count = offsets->era_count;
    if (!count || era_at(offsets, count - 1)->last_serial != offsets->serial)
        offsets->eras[offsets->era_count++ % ERAS] = (struct era){gvt, offsets->serial};
}

weft_time offsets_gvt_at(const struct offsets *offsets, uint32_t serial, weft_time gvt_now)
{
    uint64_t count = offsets->era_count;
    uint64_t low = count > ERAS ? count - ERAS : 0;
    for (uint64_t high = count; low < high;) {
        uint64_t middle = low + (high - low) / 2;
        if ((int32_t)(era_at(offsets, middle)->last_serial - serial) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low == count ? gvt_now : era_at(offsets, low)->gvt;
}

static uint64_t sum(const uint64_t counts[OFFSETS])
{
    uint64_t total = 0;
    for (unsigned i = 0; i < OFFSETS; i++)
        total += counts[i];
    return total;
}

/* The cutoff beyond which holding gains most. Each review halves the past. */
uint64_t offsets_review(struct offsets *offsets, uint64_t cutoff)
{
    uint64_t events = sum(offsets->events);
    if (events < offsets->events_reviewed + REVIEW_EVENTS)
        return cutoff;
    offsets->events_reviewed = events;
    cutoff = NO_CUTOFF;
    int64_t beyond = 0;
    int64_t best = 0;
    for (unsigned i = OFFSETS - 1; i > LEAST_CUTOFF; i--) {
        int64_t whole = (int64_t)offsets->antis[i] * EVENTS_PER_ANTI - (int64_t)offsets->events[i];
        offsets->gain[i] = offsets->gain[i] / 2 + whole - offsets->reviewed[i];
        offsets->reviewed[i] = whole;
        beyond += offsets->gain[i];
        if (beyond > best) {
            best = beyond;
            cutoff = i - 1;
        }
    }
    return cutoff;
}

void offsets_report(const struct offsets *offsets, weft_worker *worker)
{
    for (uint32_t i = 0; i < OFFSETS; i++) {
        if (i && !offsets->events[i] && !offsets->antis[i])
            continue;
        weft_stat_item(worker, "events_by_offset", i, (double)offsets->events[i]);
        weft_stat_item(worker, "anti_by_offset", i, (double)offsets->antis[i]);
    }
    weft_stat_ratio(worker, "anti_lag", offsets->lag.ticks, offsets->lag.sizes);
}
