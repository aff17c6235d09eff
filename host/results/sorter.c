/* Sorts what waits in memory, and merges it with the runs that were spilled. */
#include "host/results/sorter.h"

#include <stdlib.h>

enum { FEW_BYTES = 128 << 10, MANY_BYTES = 16 << 20 };

void sorter_open(struct sorter *sorter, struct pool *pool, const char *folder)
{
    *sorter = (struct sorter){
        .pool = pool, .folder = folder, .earliest = WEFT_NEVER, .merged.folder = folder};
}

void sorter_close(struct sorter *sorter)
{
    while (sorter->run_count)
        tape_close(&sorter->runs[--sorter->run_count].tape);
    tape_close(&sorter->merged);
}

/* Addresses rise in the order of arrival. */
static int by_key_then_arrival(const void *left, const void *right)
{
    const weft_event *a = *(const weft_event *const *)left;
    const weft_event *b = *(const weft_event *const *)right;
    int order = weft_key_compare(a, b);
    return order ? order : (a > b) - (a < b);
}

/* Pointers to the records in memory that lie before `time`, in order. */
static struct buffer sort_before(struct sorter *sorter, weft_time time)
{
    struct buffer sorted = {0};
    for (size_t at = 0; at < sorter->waiting.used;) {
        const weft_event *record = (const void *)(sorter->waiting.data + at);
        at += weft_event_bytes(record);
        if (record->time < time)
            *(const weft_event **)buffer_extend(sorter->pool, &sorted, sizeof(void *)) = record;
    }
    if (sorted.used)
        qsort(sorted.data, sorted.used / sizeof(void *), sizeof(void *), by_key_then_arrival);
    return sorted;
}

/* Drops the records in memory that lie before `time`, and finds the earliest that is left. */
static void keep_from(struct sorter *sorter, weft_time time)
{
    size_t kept = 0;
    sorter->earliest = WEFT_NEVER;
    for (size_t at = 0, bytes = 0; at < sorter->waiting.used; at += bytes) {
        const weft_event *record = (const void *)(sorter->waiting.data + at);
        bytes = weft_event_bytes(record);
        if (record->time < time)
            continue;
        sorter->earliest = weft_time_min(sorter->earliest, record->time);
        memmove(sorter->waiting.data + kept, record, bytes);
        kept += bytes;
    }
    sorter->waiting.used = kept;
    if (!kept && sorter->waiting.capacity > 4 * FEW_BYTES && budget_spare(sorter->pool->budget) < 0)
        buffer_free(sorter->pool, &sorter->waiting);
}

/* Of the runs from `first` on, the oldest with the least record before `time`; or NULL. */
static struct tape *least_run(struct sorter *sorter, uint32_t first, weft_time time)
{
    struct tape *least = NULL;
    for (uint32_t i = first; i < sorter->run_count; i++) {
        struct tape *tape = &sorter->runs[i].tape;
        if (tape->count && tape->first.time < time &&
            (!least || weft_key_before(&tape->first, &least->first)))
            least = tape;
    }
    return least;
}

/* Takes all that lies before `time` from memory and from the runs from `first` on. */
static void merge(struct sorter *sorter, uint32_t first, weft_time time, record_visit *visit,
                  void *context)
{
    struct buffer sorted = sort_before(sorter, time);
    const weft_event **records = (void *)sorted.data;
    size_t count = sorted.used / sizeof(void *);
    struct tape *tape = least_run(sorter, first, time);
    for (size_t next = 0; tape || next < count;) {
        if (!tape || (next < count && weft_key_before(records[next], &tape->first))) {
            visit(context, records[next], weft_payload(records[next]));
            next++;
            continue;
        }
        weft_event header = tape->first;
        tape_take(tape, sorter->pool->abort, sorter->record_bytes);
        visit(context, &header, sorter->record_bytes);
        tape = least_run(sorter, first, time);
    }
    buffer_free(sorter->pool, &sorted);
    keep_from(sorter, time);
}

static void drop_empty_runs(struct sorter *sorter)
{
    uint32_t kept = 0;
    for (uint32_t i = 0; i < sorter->run_count; i++) {
        const struct sorted_run *run = &sorter->runs[i];
        if (!run->tape.count)
            continue;
        sorter->earliest = weft_time_min(sorter->earliest, run->tape.first.time);
        sorter->runs[kept++] = *run;
    }
    sorter->run_count = kept;
}

static void append_to_run(void *context, const weft_event *header, const void *bytes)
{
    struct sorter *sorter = context;
    tape_append(&sorter->merged, sorter->pool->abort, header, bytes);
}

/* Makes a run of what is in memory. Whenever that would be the last of MERGED_RUNS runs of one
 * size, they are merged into it, so a record is copied only a logarithmic number of times. */
static void spill(struct sorter *sorter)
{
    if (!sorter->record_bytes)
        sorter->record_bytes = pool_alloc(sorter->pool, UINT16_MAX);
    uint32_t first = sorter->run_count;
    uint32_t merges = 0;
    for (; first >= MERGED_RUNS - 1 && sorter->runs[first - (MERGED_RUNS - 1)].merges <= merges;
         merges++)
        first -= MERGED_RUNS - 1;
    merge(sorter, first, WEFT_NEVER, append_to_run, sorter);
    sorter->runs[sorter->run_count++] = (struct sorted_run){sorter->merged, merges};
    sorter->merged = (struct tape){.folder = sorter->folder};
    drop_empty_runs(sorter);
}

/* Growing the buffer and sorting it take up to twice its size again. */
static bool is_full(const struct sorter *sorter, size_t more)
{
    const struct buffer *waiting = &sorter->waiting;
    if (waiting->capacity - waiting->used > more || waiting->used < FEW_BYTES)
        return false;
    return waiting->used > MANY_BYTES ||
           (int64_t)waiting->used > budget_spare(sorter->pool->budget) / 8;
}

void sorter_add(struct sorter *sorter, const weft_event *header, const void *bytes)
{
    if (is_full(sorter, weft_event_bytes(header)))
        spill(sorter);
    weft_event *record = buffer_extend(sorter->pool, &sorter->waiting, weft_event_bytes(header));
    *record = *header;
    memcpy(record + 1, bytes, header->size);
    sorter->earliest = weft_time_min(sorter->earliest, header->time);
}

void sorter_take_before(struct sorter *sorter, weft_time time, record_visit *visit, void *context)
{
    if (sorter->earliest >= time)
        return;
    merge(sorter, 0, time, visit, context);
    drop_empty_runs(sorter);
}
