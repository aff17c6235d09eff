/* Keeps the trails of speculative events, and commits or undoes their effects. */
#include "kernel/lp/journal.h"

enum { CHUNK_BYTES = 32 << 10, KEPT_EFFECT_BYTES = 64 << 10 };

struct weft_trail {
    weft_event key; /* its time is WEFT_NEVER once it is committed or undone */
    struct journal_chunk *chunk;
    size_t held;    /* bytes of blocks that it made or freed */
    uint32_t bytes; /* of the effects that follow */
    uint32_t last;  /* where the last of them starts */
};

/* Trails lie in the order of execution. Any chunk is freed once all its trails are closed,
 * so a far-future event that ran early keeps only its own chunk alive. */
struct journal_chunk {
    struct journal_chunk *next;
    weft_time earliest; /* of the open trails, or less */
    size_t open;
    size_t begin; /* no trail before this is open */
    size_t used;
    size_t capacity;
    _Alignas(8) unsigned char bytes[];
};

void *effect_alloc(struct executor *executor, size_t size)
{
    void *memory = pool_alloc_block(&executor->pool, size);
    if (executor->call.speculative) {
        effect_add(executor, EFFECT_ALLOCATED, (uint32_t)size, 0)->address = memory;
        executor->journal.held_bytes += size;
    }
    return memory;
}

void effect_retire(struct executor *executor, void *memory, size_t size)
{
    if (!memory)
        return;
    effect_add(executor, EFFECT_RETIRED, (uint32_t)size, 0)->address = memory;
    executor->journal.held_bytes += size;
}

static void apply(struct executor *executor, const weft_event *event, const unsigned char *effects,
                  size_t bytes)
{
    struct sink *sink = executor->spec->sink;
    for (size_t at = 0; at < bytes;) {
        const struct effect *effect = (const void *)(effects + at);
        at += sizeof *effect + round_up(effect->size, 8);
        switch (effect->type) {
        case EFFECT_COUNT:
            totals_count(&executor->totals, effect->index, effect->value);
            break;
        case EFFECT_SAMPLE:
            totals_sample(&executor->totals, effect->index, effect->value);
            break;
        case EFFECT_RECORD:
            statistics_record(&executor->statistics, effect->index, *(const uint32_t *)(effect + 1),
                              effect->real, event->target, event->time);
            break;
        case EFFECT_OUTPUT:
            sink->output(sink, &executor->view, event, effect->index, effect + 1, effect->size);
            break;
        case EFFECT_RETIRED:
            pool_free_block(&executor->pool, effect->address, effect->index);
            break;
        default:
            break;
        }
    }
}

static inline void clear_effects(struct executor *executor)
{
    struct journal *journal = &executor->journal;
    journal->effects.used = journal->held_bytes = 0;
    if (journal->effects.capacity > KEPT_EFFECT_BYTES)
        buffer_free(&executor->pool, &journal->effects);
}

void effects_apply(struct executor *executor, const weft_event *event)
{
    apply(executor, event, executor->journal.effects.data, executor->journal.effects.used);
    clear_effects(executor);
}

static struct journal_chunk *add_chunk(struct executor *executor, size_t bytes)
{
    size_t size = sizeof(struct journal_chunk) + bytes;
    size = size < CHUNK_BYTES ? CHUNK_BYTES : size;
    struct journal_chunk *chunk = pool_alloc(&executor->pool, size);
    *chunk = (struct journal_chunk){.earliest = WEFT_NEVER, .capacity = size - sizeof *chunk};
    *(executor->journal.newest ? &executor->journal.newest->next : &executor->journal.oldest) =
        chunk;
    executor->journal.newest = chunk;
    executor->view.trail_bytes += (int64_t)size;
    return chunk;
}

weft_trail *journal_add(struct executor *executor, const weft_event *event)
{
    size_t bytes = executor->journal.effects.used;
    if (bytes > UINT32_MAX)
        abort_run(executor->pool.abort, "an event of LP %u changed more than 4 GiB", event->target);
    struct journal_chunk *chunk = executor->journal.newest;
    if (!chunk || chunk->capacity - chunk->used < sizeof(weft_trail) + bytes)
        chunk = add_chunk(executor, sizeof(weft_trail) + bytes);
    weft_trail *trail = (void *)(chunk->bytes + chunk->used);
    *trail = (weft_trail){*event, chunk, executor->journal.held_bytes, (uint32_t)bytes,
                          (uint32_t)executor->journal.last_effect};
    memcpy(trail + 1, executor->journal.effects.data, bytes);
    executor->view.trail_bytes += (int64_t)trail->held;
    clear_effects(executor);
    chunk->used += sizeof *trail + bytes;
    chunk->open++;
    chunk->earliest = weft_time_min(chunk->earliest, event->time);
    return trail;
}

static void close_trail(struct executor *executor, weft_trail *trail)
{
    executor->view.trail_bytes -= (int64_t)trail->held;
    trail->key.time = WEFT_NEVER;
    trail->chunk->open--;
}

void journal_undo(struct executor *executor, weft_trail *trail)
{
    const unsigned char *at = (const unsigned char *)(trail + 1) + trail->last;
    for (;;) {
        const struct effect *effect = (const void *)at;
        if (effect->type == EFFECT_SAVED)
            memcpy(effect->address, effect + 1, effect->size);
        else if (effect->type == EFFECT_ALLOCATED)
            pool_free_block(&executor->pool, effect->address, effect->index);
        if (!effect->back)
            break;
        at -= effect->back;
    }
    close_trail(executor, trail);
}

static void commit_chunk(struct executor *executor, struct journal_chunk *chunk, weft_time floor)
{
    chunk->earliest = WEFT_NEVER;
    for (size_t at = chunk->begin; at < chunk->used;) {
        weft_trail *trail = (void *)(chunk->bytes + at);
        at += sizeof *trail + trail->bytes;
        if (trail->key.time < floor) {
            apply(executor, &trail->key, (const unsigned char *)(trail + 1), trail->bytes);
            close_trail(executor, trail);
        }
        chunk->earliest = weft_time_min(chunk->earliest, trail->key.time);
        if (chunk->earliest == WEFT_NEVER)
            chunk->begin = at;
    }
}

void journal_commit(struct executor *executor, weft_time floor)
{
    executor->journal.newest = NULL;
    for (struct journal_chunk **link = &executor->journal.oldest, *chunk; (chunk = *link);) {
        if (chunk->open && chunk->earliest < floor)
            commit_chunk(executor, chunk, floor);
        if (chunk->open) {
            executor->journal.newest = chunk;
            link = &chunk->next;
            continue;
        }
        *link = chunk->next;
        executor->view.trail_bytes -= (int64_t)(sizeof *chunk + chunk->capacity);
        pool_free(&executor->pool, chunk, sizeof *chunk + chunk->capacity);
    }
}

static void list_cancels(struct pool *pool, const weft_trail *trail, struct buffer *names)
{
    for (size_t at = 0; at < trail->bytes;) {
        const struct effect *effect = (const void *)((const unsigned char *)(trail + 1) + at);
        at += sizeof *effect + round_up(effect->size, 8);
        if (effect->type == EFFECT_CANCELLED)
            *(struct timer_name *)buffer_extend(pool, names, sizeof(struct timer_name)) =
                (struct timer_name){trail->key.target, (weft_timer)effect->value};
    }
}

void journal_list_cancels(struct executor *executor, struct buffer *names)
{
    for (const struct journal_chunk *chunk = executor->journal.oldest; chunk; chunk = chunk->next)
        for (size_t at = chunk->begin; at < chunk->used;) {
            const weft_trail *trail = (const void *)(chunk->bytes + at);
            at += sizeof *trail + trail->bytes;
            if (trail->key.time != WEFT_NEVER)
                list_cancels(&executor->pool, trail, names);
        }
}
