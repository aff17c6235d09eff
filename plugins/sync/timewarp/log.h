/* A worker's log of speculative events, in the order they ran. Each entry holds the
 * event, the LP's record as it was before, and what the event sent. The saved record
 * links to the LP's previous entry, so each LP's entries form a chain.
 *
 * The log is a list of chunks. A chunk is freed whole once the GVT has passed all its
 * events, so collecting fossils visits no LP and no entry. */
#ifndef TIMEWARP_LOG_H
#define TIMEWARP_LOG_H

#include <weft/sync.h>

struct entry {
    weft_trail *trail;
    uint32_t sends;
    uint16_t record_units;
    uint16_t undone;
    /* Then the event, the saved record, and a struct sent for each send. */
};

/* With the entry, enough to make the anti-event. */
struct sent {
    weft_time time;
    uint32_t serial;
    weft_id target;
};

struct log_chunk {
    struct log_chunk *next;
    size_t capacity;
    size_t used;      /* of the newest chunk, only once it is closed */
    weft_time latest; /* likewise; undone events count until it is surveyed */
    size_t sent;
    uint64_t age; /* collections that it has outlived */
    _Alignas(16) unsigned char bytes[];
};

struct log {
    unsigned char *write;
    unsigned char *end;
    weft_time latest; /* in the newest chunk */
    weft_worker *worker;
    struct log_chunk *oldest;
    struct log_chunk *newest;
    size_t bytes;  /* of the chunks, and of what the closed ones sent */
    size_t sent;   /* by the newest chunk's events, which is speculation's memory too */
    size_t credit; /* bytes of log that the next collection may look through */
};

static inline weft_event *entry_event(const struct entry *entry)
{
    return (weft_event *)(entry + 1);
}

static inline weft_record *entry_record(const struct entry *entry)
{
    return (weft_record *)weft_event_next(entry_event(entry));
}

static inline struct sent *entry_sends(const struct entry *entry)
{
    return (struct sent *)((char *)entry_record(entry) + (size_t)entry->record_units * 16);
}

/* Starts a chunk with room for `bytes`, and moves the last `moved` bytes there. */
void log_grow(struct log *log, size_t bytes, size_t moved);

/* Starts the entry of an event that is about to run, and gives the end of it so far. */
static inline struct entry *log_open(struct log *log, const weft_event *event,
                                     const weft_record *record, unsigned char **end)
{
    size_t record_bytes = weft_record_bytes(record);
    size_t bytes = sizeof(struct entry) + weft_event_bytes(event) + record_bytes;
    if (__builtin_expect((size_t)(log->end - log->write) < bytes, 0))
        log_grow(log, bytes, 0);
    struct entry *entry = (struct entry *)(void *)log->write;
    __builtin_prefetch(log->write + 512, 1);
    __builtin_prefetch(log->write + 576, 1);
    *entry = (struct entry){.record_units = record->units};
    unsigned char *saved = weft_event_copy(entry + 1, event);
    weft_record_copy(saved, record);
    *end = saved + record_bytes;
    return entry;
}

/* Makes room for what the event sent. The entry may move. */
static inline struct entry *log_fit(struct log *log, struct entry *entry, unsigned char **end,
                                    weft_sends sends)
{
    size_t most = (size_t)((const char *)sends.end - (const char *)sends.begin) /
                  (sizeof(weft_event) / sizeof(struct sent));
    if (__builtin_expect((size_t)(log->end - *end) >= most, 1))
        return entry;
    size_t bytes = (size_t)(*end - log->write);
    log_grow(log, bytes + most, bytes);
    *end = log->write + bytes;
    return (struct entry *)(void *)log->write;
}

static inline void log_count(struct log *log, weft_time time, weft_sends sends)
{
    log->sent += (size_t)((const char *)sends.end - (const char *)sends.begin);
    log->latest = weft_time_max(log->latest, time);
}

/* Looks through a long log only now and then, unless it must be `thorough`. */
void log_collect_fossils(struct log *log, weft_time gvt, bool thorough);

/* Lets go of every chunk that only undone events hold. */
void log_survey(struct log *log);

/* Calls `visit` for each entry at or after `time` that is not undone. */
void log_visit_from(struct log *log, weft_time time, weft_visit *visit, void *context);

#endif
