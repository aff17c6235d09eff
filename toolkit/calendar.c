/* Where an event waits, from earliest to latest:
 *   - in the run or the heap, if it is not after `bound` or is before `start`;
 *   - in `current`, if it is in the rest of the current bucket;
 *   - in a bucket of the finest rung that covers its time.
 * Every rung covers `start`, and its buckets up to that one are empty. */
#include "sort.h"
#include "width.h"

enum {
    TIME_BITS = 62,
    RUNG_BITS = 8,
    SLOTS = 2048,       /* no way to cut TIME_BITS into rungs needs more */
    SMALL_BYTES = 1024, /* a bucket this small is sorted, however wide */
    HEAP_PUSHES = 256,  /* this many, or */
    HEAP_EVENTS = 24,   /* this many at once, may be worth a rewind */
    SLICE = 16          /* events that the kernel is told of together */
};

struct rung {
    unsigned first; /* its first slot in `buckets` */
    unsigned shift; /* a bucket is 2^shift ticks */
    unsigned bits;  /* there are 2^bits of them */
};

struct calendar {
    weft_calendar fast;
    weft_worker *worker;
    weft_event bound; /* the run's last event */
    weft_bucket current;
    struct chunk *run_chunks;
    weft_entry *run;
    const weft_entry *run_end;
    size_t run_capacity;
    weft_bucket heap_events;
    size_t heap_capacity;
    size_t heap_pushes; /* since the run was sorted */
    size_t chunks;
    struct width width;
    bool misaligned; /* the rungs were cut for another width */
    size_t sorted_since_cut;
    unsigned rung_count;
    struct rung rungs[TIME_BITS];
    uint64_t occupied[SLOTS / 64];
    weft_bucket buckets[SLOTS];
};

static struct calendar *whole(const weft_calendar *fast)
{
    return (struct calendar *)fast;
}

static weft_time low_bits(unsigned bits)
{
    return ((weft_time)1 << bits) - 1;
}

/* ---- Chunks ---- */

static void add_chunk(struct calendar *calendar, weft_bucket *bucket, size_t bytes)
{
    size_t capacity = CHUNK_BYTES - sizeof(struct chunk);
    capacity = bytes > capacity ? bytes : capacity;
    unsigned char *data = weft_alloc(calendar->worker, capacity + sizeof(struct chunk));
    struct chunk *chunk = (struct chunk *)(void *)(data + capacity);
    *chunk = (struct chunk){.next = chunk, .capacity = (uint32_t)capacity};
    bucket_splice(bucket, &(weft_bucket){data, data + capacity});
    calendar->chunks++;
}

/* Gives the next one. */
static struct chunk *free_chunk(struct calendar *calendar, struct chunk *chunk)
{
    struct chunk *next = chunk->next;
    weft_dealloc(calendar->worker, chunk_data(chunk), chunk->capacity + sizeof *chunk);
    calendar->chunks--;
    return next;
}

static const weft_event *append(struct calendar *calendar, weft_bucket *bucket,
                                const weft_event *event)
{
    if ((size_t)(bucket->end - bucket->write) < weft_event_bytes(event))
        add_chunk(calendar, bucket, weft_event_bytes(event));
    void *copy = bucket->write;
    bucket->write = weft_event_copy(copy, event);
    return copy;
}

/* At least the number of events held. */
static size_t population(const struct calendar *calendar)
{
    return calendar->chunks * (CHUNK_BYTES / sizeof(weft_event));
}

/* ---- The heap ---- */

static bool entry_before(weft_entry a, weft_entry b)
{
    return a.key != b.key ? a.key < b.key : weft_event_before(a.event, b.event);
}

static void sift_up(weft_entry *heap, size_t at, weft_entry moving)
{
    for (; at > 0 && entry_before(moving, heap[(at - 1) / 2]); at = (at - 1) / 2)
        heap[at] = heap[(at - 1) / 2];
    heap[at] = moving;
}

static void push_heap(struct calendar *calendar, const weft_event *event)
{
    weft_calendar *fast = &calendar->fast;
    if (fast->heap_count == calendar->heap_capacity) {
        size_t bytes = calendar->heap_capacity * sizeof(weft_entry);
        weft_entry *heap = memcpy(weft_alloc(calendar->worker, 2 * bytes), fast->heap, bytes);
        weft_dealloc(calendar->worker, fast->heap, bytes);
        fast->heap = heap;
        calendar->heap_capacity *= 2;
    }
    weft_entry entry = {(uint64_t)event->time, append(calendar, &calendar->heap_events, event)};
    sift_up(fast->heap, fast->heap_count++, entry);
    calendar->heap_pushes++;
    calendar->width.heaped += event->time >= fast->start;
}

void weft_calendar_pop_heap(weft_calendar *calendar)
{
    weft_entry *heap = calendar->heap;
    size_t count = --calendar->heap_count;
    size_t hole = 0;
    for (size_t child; (child = 2 * hole + 1) < count; hole = child) {
        child += child + 1 < count && entry_before(heap[child + 1], heap[child]);
        heap[hole] = heap[child];
    }
    sift_up(heap, hole, heap[count]);
}

/* ---- Rungs ---- */

static unsigned current_bits(const struct calendar *calendar)
{
    return calendar->rung_count ? calendar->rungs[calendar->rung_count - 1].shift : TIME_BITS;
}

/* Makes the finest rung's bucket around `time` the current one. */
static void move_to(struct calendar *calendar, weft_time time)
{
    weft_time within = low_bits(current_bits(calendar));
    calendar->fast.start = time & ~within;
    calendar->fast.stop = time | within;
}

static void mark_occupied(struct calendar *calendar, size_t slot)
{
    calendar->occupied[slot / 64] |= (uint64_t)1 << slot % 64;
}

static void add_rung(struct calendar *calendar)
{
    unsigned top = current_bits(calendar);
    unsigned finest = calendar->width.bits;
    struct rung *rung = &calendar->rungs[calendar->rung_count++];
    rung->first = rung == calendar->rungs ? 0 : rung[-1].first + (1u << rung[-1].bits);
    rung->shift = finest + (top - finest - 1) / RUNG_BITS * RUNG_BITS;
    rung->bits = top - rung->shift;
    for (unsigned bit = rung->shift; bit < top; bit++)
        calendar->fast.route[bit] = (weft_route){(uint16_t)rung->first, (uint8_t)rung->shift,
                                                 (uint8_t)low_bits(rung->bits)};
}

/* Adds the finest rung's earliest bucket to `current`, and moves there. */
static bool take_next_bucket(struct calendar *calendar)
{
    const struct rung *rung = &calendar->rungs[calendar->rung_count - 1];
    unsigned word = rung->first / 64;
    uint64_t found = calendar->occupied[word] & (UINT64_MAX << rung->first % 64);
    while (!found) {
        if (++word * 64 >= rung->first + (1u << rung->bits))
            return false;
        found = calendar->occupied[word];
    }
    unsigned slot = word * 64 + (unsigned)__builtin_ctzll(found);
    calendar->occupied[word] &= ~((uint64_t)1 << slot % 64);
    bucket_splice(&calendar->current, &calendar->buckets[slot]);
    weft_time rung_start = calendar->fast.start & ~low_bits(rung->shift + rung->bits);
    move_to(calendar, rung_start | (weft_time)(slot - rung->first) << rung->shift);
    return true;
}

/* Widens the current bucket to all that the finest rung covers. */
static void remove_rung(struct calendar *calendar)
{
    while (take_next_bucket(calendar))
        continue;
    calendar->rung_count--;
    move_to(calendar, calendar->fast.start);
}

static bool finest_rung_covers(const struct calendar *calendar, weft_time time)
{
    if (!calendar->rung_count)
        return true;
    const struct rung *rung = &calendar->rungs[calendar->rung_count - 1];
    return (time ^ calendar->fast.start) >> (rung->shift + rung->bits) == 0;
}

/* Cuts the current bucket into rungs, down to the finest width. */
static void split(struct calendar *calendar)
{
    while (current_bits(calendar) > calendar->width.bits)
        add_rung(calendar);
    move_to(calendar, calendar->fast.start);
    for (struct chunk *chunk = bucket_take(&calendar->current); chunk;) {
        if (chunk->next)
            chunk_prefetch(chunk->next);
        const weft_event *end = chunk_end(chunk);
        for (const weft_event *at = chunk_begin(chunk); at != end; at = weft_event_next(at)) {
            weft_calendar_push(&calendar->fast, at);
            calendar->width.moved++;
        }
        chunk = free_chunk(calendar, chunk);
    }
}

/* ---- The run ---- */

static size_t run_bytes(size_t capacity)
{
    return 2 * capacity * sizeof(weft_entry) + capacity * SORT_BINS_PER_ENTRY * sizeof(uint32_t);
}

/* Makes room for `count` entries, and keeps the first `kept`. */
static void grow_run(struct calendar *calendar, size_t count, size_t kept)
{
    size_t capacity = count + count / 2;
    weft_entry *run = weft_alloc(calendar->worker, run_bytes(capacity));
    if (kept)
        memcpy(run, calendar->run, kept * sizeof *run);
    weft_dealloc(calendar->worker, calendar->run, run_bytes(calendar->run_capacity));
    calendar->run = run;
    calendar->run_capacity = capacity;
}

static const weft_entry *slice_end(const struct calendar *calendar, const weft_entry *first)
{
    return calendar->run_end - first > SLICE ? first + SLICE : calendar->run_end;
}

static void foresee_slice(const struct calendar *calendar, const weft_entry *first)
{
    if (first != calendar->run_end)
        weft_foresee(calendar->worker, &first->event, sizeof *first,
                     (size_t)(slice_end(calendar, first) - first));
}

static void open_slice(struct calendar *calendar)
{
    calendar->fast.last = slice_end(calendar, calendar->fast.last);
    foresee_slice(calendar, calendar->fast.last);
}

static void sort_current(struct calendar *calendar)
{
    size_t count = 0;
    weft_time least = WEFT_NEVER;
    weft_time most = 0;
    calendar->run_chunks = bucket_take(&calendar->current);
    for (struct chunk *chunk = calendar->run_chunks; chunk; chunk = chunk->next) {
        if (chunk->next)
            chunk_prefetch(chunk->next);
        size_t needed = count + CHUNK_BYTES / sizeof(weft_event);
        if (needed > calendar->run_capacity)
            grow_run(calendar, needed, count);
        weft_entry *entries = calendar->run;
        const weft_event *end = chunk_end(chunk);
        for (const weft_event *at = chunk_begin(chunk); at != end; at = weft_event_next(at)) {
            entries[count++] = (weft_entry){(uint64_t)at->time, at};
            least = weft_time_min(least, at->time);
            most = weft_time_max(most, at->time);
        }
    }
    weft_entry *sorted = calendar->run + count;
    uint32_t *bins = (uint32_t *)(void *)(sorted + count);
    weft_sort_entries(calendar->run, sorted, count, bins, (uint64_t)least, (uint64_t)most);
    calendar->fast.next = calendar->fast.last = sorted;
    calendar->run_end = sorted + count;
    foresee_slice(calendar, sorted);
    open_slice(calendar);
    calendar->bound = *sorted[count - 1].event;
    calendar->sorted_since_cut += count;
    calendar->misaligned |= weft_width_review(&calendar->width, count, least == most);
}

static void forget_run(struct calendar *calendar)
{
    while (calendar->run_chunks)
        calendar->run_chunks = free_chunk(calendar, calendar->run_chunks);
    for (struct chunk *chunk = bucket_take(&calendar->heap_events); chunk;)
        chunk = free_chunk(calendar, chunk);
    calendar->fast.next = calendar->fast.last = calendar->run_end;
    calendar->fast.heap_count = 0;
    calendar->heap_pushes = 0;
    calendar->bound.time = -1;
}

static bool is_small(const weft_bucket *bucket)
{
    struct chunk *last = bucket_close(bucket);
    return last->next == last && last->used <= SMALL_BYTES;
}

/* Sorts the next run, when the last one and the heap are used up. */
static const weft_event *advance(struct calendar *calendar)
{
    forget_run(calendar);
    if (calendar->misaligned && calendar->sorted_since_cut > population(calendar)) {
        while (calendar->rung_count)
            remove_rung(calendar);
        calendar->misaligned = false;
        calendar->sorted_since_cut = 0;
    }
    for (;;) {
        if (!calendar->current.end) {
            if (!calendar->rung_count)
                return NULL;
            if (!take_next_bucket(calendar))
                remove_rung(calendar);
        } else if (current_bits(calendar) <= calendar->width.bits || is_small(&calendar->current)) {
            sort_current(calendar);
            return calendar->fast.next->event;
        } else {
            if (!calendar->width.guessed)
                weft_width_guess(&calendar->width, &calendar->current, calendar->fast.start);
            split(calendar);
        }
    }
}

/* Whether the heap has cost more than putting everything back in buckets would. */
static bool heap_is_overworked(const struct calendar *calendar)
{
    const weft_calendar *fast = &calendar->fast;
    if (calendar->heap_pushes < HEAP_PUSHES && fast->heap_count < HEAP_EVENTS)
        return false;
    size_t cost = finest_rung_covers(calendar, fast->heap[0].event->time)
                      ? (size_t)(calendar->run_end - fast->next)
                      : population(calendar);
    return calendar->heap_pushes > cost / 4;
}

/* Puts the heap and the rest of the run back in buckets, from the earliest on. */
static void rewind_run(struct calendar *calendar)
{
    weft_calendar *fast = &calendar->fast;
    weft_time earliest = weft_time_min(fast->heap[0].event->time, fast->start);
    while (!finest_rung_covers(calendar, earliest))
        remove_rung(calendar);
    weft_time was = fast->start;
    move_to(calendar, earliest);
    if (was > fast->stop && calendar->current.end) {
        weft_bucket *bucket = weft_calendar_bucket(fast, was);
        bucket_splice(bucket, &calendar->current);
        mark_occupied(calendar, (size_t)(bucket - calendar->buckets));
    }
    calendar->bound.time = -1;
    for (const weft_entry *entry = fast->next; entry != calendar->run_end; entry++)
        weft_calendar_push(fast, entry->event);
    for (size_t i = 0; i < fast->heap_count; i++)
        weft_calendar_push(fast, fast->heap[i].event);
}

/* ---- The public functions ---- */

weft_calendar *weft_calendar_new(weft_worker *worker)
{
    struct calendar *calendar = memset(weft_alloc(worker, sizeof *calendar), 0, sizeof *calendar);
    calendar->worker = worker;
    calendar->bound.time = -1;
    calendar->heap_capacity = 64;
    calendar->fast = (weft_calendar){
        .heap = weft_alloc(worker, calendar->heap_capacity * sizeof(weft_entry)),
        .stop = WEFT_TIME_MAX,
        .buckets = calendar->buckets,
    };
    return &calendar->fast;
}

void weft_calendar_push_slow(weft_calendar *fast, const weft_event *event)
{
    struct calendar *calendar = whole(fast);
    if (event->time > fast->stop) {
        weft_bucket *bucket = weft_calendar_bucket(fast, event->time);
        mark_occupied(calendar, (size_t)(bucket - calendar->buckets));
        append(calendar, bucket, event);
    } else if (event->time < fast->start || weft_event_before(event, &calendar->bound)) {
        push_heap(calendar, event);
    } else {
        append(calendar, &calendar->current, event);
    }
}

const weft_event *weft_calendar_peek_slow(weft_calendar *fast)
{
    struct calendar *calendar = whole(fast);
    if (fast->next == fast->last && fast->last != calendar->run_end)
        open_slice(calendar);
    if (!fast->heap_count)
        return fast->next != fast->last ? fast->next->event : advance(calendar);
    if (heap_is_overworked(calendar)) {
        rewind_run(calendar);
        return advance(calendar);
    }
    const weft_event *top = fast->heap[0].event;
    if (fast->next != fast->last && weft_event_before(fast->next->event, top))
        return fast->next->event;
    return top;
}

void weft_calendar_visit(const weft_calendar *fast, weft_visit *visit, void *context)
{
    const struct calendar *calendar = whole(fast);
    for (const weft_entry *entry = fast->next; entry != calendar->run_end; entry++)
        visit(context, entry->event);
    for (size_t i = 0; i < fast->heap_count; i++)
        visit(context, fast->heap[i].event);
    bucket_visit(&calendar->current, visit, context);
    for (size_t slot = 0; slot < SLOTS; slot++)
        bucket_visit(&calendar->buckets[slot], visit, context);
}
