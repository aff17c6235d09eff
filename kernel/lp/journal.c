#include "kernel/lp/journal.h"

enum { CHUNK_BYTES = 32 << 10 };

struct weft_trail {
    weft_event key; /* its time is WEFT_NEVER once it is committed or undone */
    struct journal_chunk *chunk;
    size_t held;    /* bytes of blocks that it made or freed */
    uint32_t bytes; /* of the effects that follow */
    uint32_t last;  /* where the last of them starts */
};

/* Trails lie in the order of execution. Any chunk can go once its trails are
 * closed, so one early run of a far-future event holds only its own. */
struct journal_chunk {
    struct journal_chunk *next;
    weft_time earliest; /* of the open trails, or less */
    size_t open;
    size_t begin; /* no trail before this is open */
    size_t used;
    size_t capacity;
    _Alignas(8) unsigned char bytes[];
};

void *effect_alloc(struct worker *worker, size_t size)
{
    void *memory = pool_alloc_block(&worker->pool, size);
    if (worker->speculative) {
        effect_add(worker, EFFECT_ALLOCATED, (uint32_t)size, 0)->address = memory;
        worker->held_bytes += size;
    }
    return memory;
}

void effect_retire(struct worker *worker, void *memory, size_t size)
{
    if (!memory)
        return;
    effect_add(worker, EFFECT_RETIRED, (uint32_t)size, 0)->address = memory;
    worker->held_bytes += size;
}

static void tell_ledger(struct worker *worker, enum note type, const weft_event *event,
                        const struct effect *effect)
{
    weft_event key = *event;
    key.target = effect->index;
    const char *bytes = (const char *)(effect + 1);
    for (size_t at = 0; at < effect->size; at += WEFT_MAX_MESSAGE) {
        size_t left = effect->size - at;
        channel_note(worker, 0, type, &key, bytes + at,
                     left < WEFT_MAX_MESSAGE ? left : WEFT_MAX_MESSAGE);
    }
    worker->unpulsed_output += sizeof key + effect->size;
}

static void apply(struct worker *worker, const weft_event *event, const unsigned char *effects,
                  size_t bytes)
{
    for (size_t at = 0; at < bytes;) {
        const struct effect *effect = (const void *)(effects + at);
        at += sizeof *effect + round_up(effect->size, 8);
        switch (effect->type) {
        case EFFECT_COUNT:
            worker->totals.counters[effect->index] += (uint64_t)effect->value;
            break;
        case EFFECT_SAMPLE:
            totals_sample(&worker->totals, effect->index, effect->value);
            break;
        case EFFECT_OUTPUT:
            tell_ledger(worker, NOTE_OUTPUT, event, effect);
            break;
        case EFFECT_FAILURE:
            tell_ledger(worker, NOTE_FAILURE, event, effect);
            break;
        case EFFECT_RETIRED:
            pool_free_block(&worker->pool, effect->address, effect->index);
            break;
        default:
            break;
        }
    }
}

void effects_apply(struct worker *worker, const weft_event *event)
{
    apply(worker, event, worker->effects.data, worker->effects.used);
    worker->effects.used = worker->held_bytes = 0;
}

static struct journal_chunk *add_chunk(struct worker *worker, size_t bytes)
{
    size_t size = sizeof(struct journal_chunk) + bytes;
    size = size < CHUNK_BYTES ? CHUNK_BYTES : size;
    struct journal_chunk *chunk = pool_alloc(&worker->pool, size);
    *chunk = (struct journal_chunk){.earliest = WEFT_NEVER, .capacity = size - sizeof *chunk};
    *(worker->journal_last ? &worker->journal_last->next : &worker->journal) = chunk;
    worker->journal_last = chunk;
    worker->view.trail_bytes += (int64_t)size;
    return chunk;
}

weft_trail *journal_add(struct worker *worker, const weft_event *event)
{
    size_t bytes = worker->effects.used;
    if (bytes > UINT32_MAX)
        escape_with(&worker->escape, "an event of LP %u changed more than 4 GiB", event->target);
    struct journal_chunk *chunk = worker->journal_last;
    if (!chunk || chunk->capacity - chunk->used < sizeof(weft_trail) + bytes)
        chunk = add_chunk(worker, sizeof(weft_trail) + bytes);
    weft_trail *trail = (void *)(chunk->bytes + chunk->used);
    *trail = (weft_trail){*event, chunk, worker->held_bytes, (uint32_t)bytes,
                          (uint32_t)worker->last_effect};
    memcpy(trail + 1, worker->effects.data, bytes);
    worker->view.trail_bytes += (int64_t)trail->held;
    worker->effects.used = worker->held_bytes = 0;
    chunk->used += sizeof *trail + bytes;
    chunk->open++;
    chunk->earliest = weft_time_min(chunk->earliest, event->time);
    return trail;
}

static void close_trail(struct worker *worker, weft_trail *trail)
{
    worker->view.trail_bytes -= (int64_t)trail->held;
    trail->key.time = WEFT_NEVER;
    trail->chunk->open--;
}

void journal_undo(struct worker *worker, weft_trail *trail)
{
    const unsigned char *at = (const unsigned char *)(trail + 1) + trail->last;
    for (;;) {
        const struct effect *effect = (const void *)at;
        if (effect->type == EFFECT_SAVED)
            memcpy(effect->address, effect + 1, effect->size);
        else if (effect->type == EFFECT_ALLOCATED)
            pool_free_block(&worker->pool, effect->address, effect->index);
        if (!effect->back)
            break;
        at -= effect->back;
    }
    close_trail(worker, trail);
}

static void commit_chunk(struct worker *worker, struct journal_chunk *chunk, weft_time floor)
{
    chunk->earliest = WEFT_NEVER;
    for (size_t at = chunk->begin; at < chunk->used;) {
        weft_trail *trail = (void *)(chunk->bytes + at);
        at += sizeof *trail + trail->bytes;
        if (trail->key.time < floor) {
            apply(worker, &trail->key, (const unsigned char *)(trail + 1), trail->bytes);
            close_trail(worker, trail);
        }
        chunk->earliest = weft_time_min(chunk->earliest, trail->key.time);
        if (chunk->earliest == WEFT_NEVER)
            chunk->begin = at;
    }
}

void journal_commit(struct worker *worker, weft_time floor)
{
    worker->journal_last = NULL;
    for (struct journal_chunk **link = &worker->journal, *chunk; (chunk = *link);) {
        if (chunk->open && chunk->earliest < floor)
            commit_chunk(worker, chunk, floor);
        if (chunk->open) {
            worker->journal_last = chunk;
            link = &chunk->next;
            continue;
        }
        *link = chunk->next;
        worker->view.trail_bytes -= (int64_t)(sizeof *chunk + chunk->capacity);
        pool_free(&worker->pool, chunk, sizeof *chunk + chunk->capacity);
    }
}
