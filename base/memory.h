/* Counted memory. Each worker has a pool, so allocating takes no lock, memory is
 * first touched by the thread that uses it, and a run is freed all at once. */
#ifndef BASE_MEMORY_H
#define BASE_MEMORY_H

#include "base/abort.h"

#include <stdatomic.h>

enum { CACHE_LINE = 64, SIZE_CLASSES = 53 };

/* What all pools of a process draw from. */
struct budget {
    int64_t limit;
    bool huge_pages; /* there is room for each pool to start with one */
    _Alignas(CACHE_LINE) atomic_int_fast64_t taken;
    atomic_bool exhausted; /* an allocation has failed for the limit */
};

struct pool {
    struct budget *budget;
    struct abort_context *abort; /* of the thread that uses the pool now */
    unsigned char *next;         /* what is left of the newest slab */
    unsigned char *end;
    size_t slab_bytes;
    bool small_slabs; /* it holds little, so a huge page would be wasted on it */
    struct region *regions;
    int64_t bytes;             /* of its regions */
    int64_t large_block_bytes; /* of those that are blocks */
    int64_t owed;              /* charged, and not yet taken from the budget */
    int64_t reusable;          /* in large unused pieces */
    int64_t trimmed;           /* of those, given back to the system and the budget */
    /* Once this many more bytes are taken, *enough is set, unless that is NULL. */
    int64_t allowance;
    bool *enough;
    struct unused *unused[SIZE_CLASSES];
};

/* What may be taken before the limit is near; negative once it is. */
int64_t budget_spare(const struct budget *budget);

/* These abort when memory runs out. Sizes that are multiples of a cache line are
 * aligned to one. */
void *pool_alloc(struct pool *pool, size_t size);
void *pool_zeroed(struct pool *pool, size_t count, size_t size);
/* Zeroed and aligned to two cache lines, which x86 fetches together. It lasts as long as the
 * pool. */
void *pool_isolated(struct pool *pool, size_t count, size_t size);
const char *pool_text(struct pool *pool, const char *text);
void pool_free(struct pool *pool, void *memory, size_t size);
/* For a model's blocks. Large ones go back to the system when freed, since their sizes
 * drift and the pool would keep each for a request that never comes. */
void *pool_alloc_block(struct pool *pool, size_t size);
void pool_free_block(struct pool *pool, void *memory, size_t size);
/* Gives the same bytes in a block of this pool. A large block is not copied: it passes to this
 * pool when its own is destroyed, which must come before this pool frees it or is destroyed. */
void *pool_adopt_block(struct pool *pool, void *memory, size_t size);
/* Whether a block can take a new size where it lies, without wasting much. */
bool pool_block_suits(const void *memory, size_t size, size_t new_size);
/* What to allocate for a block that changes its size. One that grows in small steps gets room to
 * spare, so that growing takes linear time in all. */
size_t pool_block_growth(const struct pool *pool, size_t size, size_t new_size);
/* Gives the pages of large unused pieces back, so that other sizes and pools can have them. */
void pool_trim(struct pool *pool);
/* Whether so many more bytes are within the limit, after trimming if need be. */
bool pool_has_room(struct pool *pool, int64_t bytes);
/* Counts memory from malloc, or with a negative size its freeing, which never aborts.
 * The budget is updated only in lumps, because all workers read its cache line. */
void pool_charge(struct pool *pool, int64_t bytes);
void pool_destroy(struct pool *pool);

/* Bytes that grow at the end, and may move when they do. */
struct buffer {
    unsigned char *data;
    size_t used;
    size_t capacity;
};

void buffer_reserve(struct pool *pool, struct buffer *buffer, size_t more);
void buffer_free(struct pool *pool, struct buffer *buffer);

/* Adds `bytes` to the end, and gives their address. */
static inline void *buffer_extend(struct pool *pool, struct buffer *buffer, size_t bytes)
{
    if (buffer->capacity - buffer->used <= bytes)
        buffer_reserve(pool, buffer, bytes);
    buffer->used += bytes;
    return buffer->data + buffer->used - bytes;
}

static inline size_t round_up(size_t size, size_t power_of_two)
{
    return (size + power_of_two - 1) & ~(power_of_two - 1);
}

#endif
