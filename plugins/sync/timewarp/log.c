#include "log.h"

enum { CHUNK_BYTES = 16 << 10, CREDIT_BYTES = 2 << 20, SURVEY_AGE = 16 };

static void close_newest(struct log *log)
{
    if (!log->newest)
        return;
    log->newest->used = (size_t)(log->write - log->newest->bytes);
    log->newest->latest = log->latest;
}

void log_grow(struct log *log, size_t bytes, size_t moved)
{
    size_t size = sizeof(struct log_chunk) + bytes;
    /* A large entry gets some room for its sends, or it would move at once. */
    size = size <= CHUNK_BYTES ? CHUNK_BYTES : size + 256;
    struct log_chunk *chunk = weft_alloc(log->worker, size);
    *chunk = (struct log_chunk){.capacity = size - sizeof *chunk};
    if (moved)
        memcpy(chunk->bytes, log->write, moved);
    close_newest(log);
    if (log->newest)
        log->newest->sent = log->sent;
    log->bytes += log->sent;
    log->sent = 0;
    *(log->newest ? &log->newest->next : &log->oldest) = chunk;
    log->newest = chunk;
    log->write = chunk->bytes;
    log->end = chunk->bytes + chunk->capacity;
    log->latest = -1;
    log->bytes += size;
}

static void visit_chunk(const struct log_chunk *chunk, weft_time from, weft_visit *visit,
                        void *context)
{
    for (const unsigned char *at = chunk->bytes; at < chunk->bytes + chunk->used;) {
        const struct entry *entry = (const void *)at;
        at = (const unsigned char *)(entry_sends(entry) + entry->sends);
        if (!entry->undone && entry_event(entry)->time >= from)
            visit(context, entry_event(entry));
    }
}

void log_visit_from(struct log *log, weft_time time, weft_visit *visit, void *context)
{
    close_newest(log);
    for (const struct log_chunk *chunk = log->oldest; chunk; chunk = chunk->next)
        if (chunk->latest >= time)
            visit_chunk(chunk, time, visit, context);
}

static void note_latest(void *context, const weft_event *event)
{
    weft_time *latest = context;
    *latest = weft_time_max(*latest, event->time);
}

/* An old chunk may be held only by an event that was undone. It is looked into each
 * time its age doubles. */
static bool is_fossil(struct log_chunk *chunk, weft_time gvt)
{
    chunk->age++;
    if (chunk->latest >= gvt && chunk->age >= SURVEY_AGE && !(chunk->age & (chunk->age - 1))) {
        chunk->latest = -1;
        visit_chunk(chunk, gvt, note_latest, &chunk->latest);
    }
    return chunk->latest < gvt;
}

void log_collect_fossils(struct log *log, weft_time gvt, bool thorough)
{
    if (log->newest && log->latest < gvt) {
        log->write = log->newest->bytes;
        log->sent = 0;
    }
    log->credit += CREDIT_BYTES;
    if (log->credit < log->bytes && !thorough)
        return;
    log->credit = 0;
    for (struct log_chunk **link = &log->oldest, *chunk; (chunk = *link) != log->newest;) {
        if (!is_fossil(chunk, gvt)) {
            link = &chunk->next;
            continue;
        }
        *link = chunk->next;
        log->bytes -= sizeof *chunk + chunk->capacity + chunk->sent;
        weft_dealloc(log->worker, chunk, sizeof *chunk + chunk->capacity);
    }
}

void log_survey(struct log *log)
{
    for (struct log_chunk *chunk = log->oldest; chunk != log->newest; chunk = chunk->next) {
        chunk->latest = -1;
        visit_chunk(chunk, 0, note_latest, &chunk->latest);
    }
}
