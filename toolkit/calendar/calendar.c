/* The calendar's front: the sorted run, and the heap of what lands inside it. */
#include "rungs.h"
#include "sort.h"

enum {
    SMALL_BYTES = 1024, /* a bucket this small is sorted, however wide */
    HEAP_PUSHES = 256,  /* this many, or */
    HEAP_EVENTS = 24,   /* this many at once, may be worth a rewind */
    SLICE = 16          /* events that the kernel is told of together */
};

static struct calendar *whole(const weft_calendar *fast)
{
    return (struct calendar *)fast;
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
        weft_rungs_merge(calendar);
        calendar->misaligned = false;
        calendar->sorted_since_cut = 0;
    }
    while (weft_rungs_seek(calendar)) {
        if (current_bits(calendar) <= calendar->width.bits || is_small(&calendar->current)) {
            sort_current(calendar);
            return calendar->fast.next->event;
        }
        if (!calendar->width.guessed)
            weft_width_guess(&calendar->width, &calendar->current, calendar->fast.start);
        weft_rungs_split(calendar);
    }
    return NULL;
}

/* Whether the heap has cost more than putting everything back in buckets would. */
static bool heap_is_overworked(const struct calendar *calendar)
{
    const weft_calendar *fast = &calendar->fast;
    if (calendar->heap_pushes < HEAP_PUSHES && fast->heap_count < HEAP_EVENTS)
        return false;
    size_t cost = weft_rungs_finest_covers(calendar, fast->heap[0].event->time)
                      ? (size_t)(calendar->run_end - fast->next)
                      : population(calendar);
    return calendar->heap_pushes > cost / 4;
}

/* Puts the heap and the rest of the run back in buckets, from the earliest on. */
static void rewind_run(struct calendar *calendar)
{
    weft_calendar *fast = &calendar->fast;
    weft_rungs_turn_back(calendar, fast->heap[0].event->time);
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
        mark_occupied(calendar, bucket);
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

static void discard_in_bucket(struct calendar *calendar, weft_bucket *bucket, weft_test *is_dead,
                              void *context)
{
    for (struct chunk *chunk = bucket_take(bucket); chunk; chunk = free_chunk(calendar, chunk))
        for (const weft_event *at = chunk_begin(chunk); at != chunk_end(chunk);
             at = weft_event_next(at))
            if (!is_dead(context, at))
                append(calendar, bucket, at);
}

void weft_calendar_discard(weft_calendar *fast, weft_test *is_dead, void *context)
{
    struct calendar *calendar = whole(fast);
    weft_entry *kept = (weft_entry *)calendar->run_end;
    for (const weft_entry *entry = calendar->run_end; entry != fast->next;)
        if (!is_dead(context, (--entry)->event))
            *--kept = *entry;
    fast->next = fast->last = kept;
    size_t heaped = fast->heap_count;
    fast->heap_count = 0;
    for (size_t i = 0; i < heaped; i++)
        if (!is_dead(context, fast->heap[i].event))
            sift_up(fast->heap, fast->heap_count++, fast->heap[i]);
    discard_in_bucket(calendar, &calendar->current, is_dead, context);
    for (size_t slot = 0; slot < SLOTS; slot++)
        discard_in_bucket(calendar, &calendar->buckets[slot], is_dead, context);
}
