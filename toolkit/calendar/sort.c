/* A distribution sort. It spreads the entries over a few bins each by the first
 * field in which they differ, sorts crowded bins the same way, and leaves the rest
 * to one pass of insertion. Each level uses up at least 5 bits of the key. */
#include "sort.h"

enum { FEW = 6, CROWDED = 32, GROUP = 8 };
enum field { TIME, DEPTH, SENDER_AND_SEQUENCE, SERIAL_AND_SIGN };

struct range {
    uint64_t least;
    uint64_t most;
};

static inline bool before(const weft_entry *a, const weft_entry *b)
{
    if (__builtin_expect(a->key > b->key, 1))
        return false;
    return a->key < b->key || weft_event_before(a->event, b->event);
}

static void insertion_sort(weft_entry *entries, size_t count)
{
    for (size_t i = 1; i < count; i++) {
        if (!before(&entries[i], &entries[i - 1]))
            continue;
        weft_entry moving = entries[i];
        size_t at = i;
        do {
            entries[at] = entries[at - 1];
        } while (--at > 0 && before(&moving, &entries[at - 1]));
        entries[at] = moving;
    }
}

static inline uint64_t key_of(const weft_event *event, enum field field)
{
    switch (field) {
    case TIME:
        return (uint64_t)event->time;
    case DEPTH:
        return event->depth;
    case SENDER_AND_SEQUENCE:
        return (uint64_t)event->sender << 32 | event->sequence;
    default:
        return (uint64_t)event->serial << 1 | !(event->flags & WEFT_EVENT_ANTI);
    }
}

static inline void widen(struct range *range, uint64_t key)
{
    range->least = key < range->least ? key : range->least;
    range->most = key > range->most ? key : range->most;
}

static struct range load_keys(weft_entry *entries, size_t count, enum field field)
{
    struct range range = {UINT64_MAX, 0};
    for (size_t i = 0; i < count; i++)
        widen(&range, entries[i].key = key_of(entries[i].event, field));
    return range;
}

/* Loads the keys of the next field in which the entries may differ. Depths seldom do, so
 * the pass that loads the senders looks at them too. */
static struct range load_next_field(weft_entry *entries, size_t count, enum field *field)
{
    if (++*field != DEPTH)
        return load_keys(entries, count, *field);
    struct range range = {UINT64_MAX, 0};
    const uint16_t depth = entries[0].event->depth;
    for (size_t i = 0; i < count; i++) {
        if (entries[i].event->depth != depth)
            return load_keys(entries, count, DEPTH);
        widen(&range, entries[i].key = key_of(entries[i].event, SENDER_AND_SEQUENCE));
    }
    *field = SENDER_AND_SEQUENCE;
    return range;
}

/* The least shift that leaves fewer than `bins` values of 0..span. */
static unsigned bin_shift(uint64_t span, size_t bins)
{
    int excess = __builtin_clzll(bins) - __builtin_clzll(span);
    unsigned shift = excess > 0 ? (unsigned)excess : 0;
    return shift + (span >> shift >= bins);
}

/* Gives each entry its bin and its rank there. The bins are all found first, since a
 * store whose address waits for a load holds up the loads after it. */
static inline void rank_group(const weft_entry *in, size_t count, uint32_t *bins, uint64_t least,
                              unsigned shift, uint32_t ranks[static GROUP])
{
    size_t chosen[GROUP];
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++)
        chosen[i] = (size_t)((in[i].key - least) >> shift);
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++)
        ranks[i] = bins[chosen[i]]++;
}

__attribute__((always_inline)) static inline void place_group(const weft_entry *in, weft_entry *out,
                                                              size_t count, uint32_t *bins,
                                                              uint64_t least, unsigned shift)
{
    uint32_t ranks[GROUP];
    rank_group(in, count, bins, least, shift, ranks);
#pragma GCC unroll 8
    for (size_t i = 0; out && i < count; i++)
        out[ranks[i]] = in[i];
}

/* Without `out`, it only counts. */
__attribute__((always_inline)) static inline void place(const weft_entry *in, weft_entry *out,
                                                        size_t count, uint32_t *bins,
                                                        uint64_t least, unsigned shift)
{
    for (; count >= GROUP; count -= GROUP, in += GROUP)
        place_group(in, out, GROUP, bins, least, shift);
    for (; count > 0; count--, in++)
        place_group(in, out, 1, bins, least, shift);
}

/* Says whether any bin is crowded. */
static bool distribute(const weft_entry *in, weft_entry *restrict out, size_t count, uint32_t *bins,
                       struct range range, unsigned shift)
{
    size_t used = (size_t)((range.most - range.least) >> shift) + 1;
    memset(bins, 0, used * sizeof *bins);
    place(in, NULL, count, bins, range.least, shift);
    uint32_t total = 0;
    uint32_t all_bits = 0;
    for (size_t bin = 0; bin < used; bin++) {
        uint32_t here = bins[bin];
        bins[bin] = total;
        total += here;
        all_bits |= here;
    }
    place(in, out, count, bins, range.least, shift);
    return all_bits >= CROWDED;
}

static void sort(weft_entry *in, weft_entry *out, size_t count, uint32_t *bins, struct range range,
                 enum field field)
{
    while (count > FEW && range.least == range.most && field != SERIAL_AND_SIGN)
        range = load_next_field(in, count, &field);
    if (count <= FEW || range.least == range.most) {
        memcpy(out, in, count * sizeof *out);
        insertion_sort(out, count);
        return;
    }
    unsigned shift = bin_shift(range.most - range.least, count * SORT_BINS_PER_ENTRY);
    if (!distribute(in, out, count, bins, range, shift)) {
        insertion_sort(out, count);
        return;
    }
    for (size_t first = 0, end = 0; first < count; first = end) {
        uint64_t bin = (out[first].key - range.least) >> shift;
        while (end < count && (out[end].key - range.least) >> shift == bin)
            end++;
        size_t size = end - first;
        if (size < CROWDED) {
            insertion_sort(out + first, size);
        } else {
            memcpy(in, out + first, size * sizeof *in);
            sort(in, out + first, size, bins, load_keys(in, size, field), field);
        }
    }
}

void weft_sort_entries(weft_entry *in, weft_entry *out, size_t count, uint32_t *bins,
                       uint64_t least, uint64_t most)
{
    sort(in, out, count, bins, (struct range){least, most}, TIME);
}
