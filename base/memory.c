/* Pools cut small allocations from slabs and reuse them by size class. Slabs and large
 * allocations come from the system, and each is first taken from the budget. */
#include "base/memory.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { MIB = 1 << 20, HUGE_PAGE = 2 * MIB, PAGE = 4096, FIRST_SLAB = 64 << 10 };
enum { LUMP = 32 << 10, LARGE_PIECE = 16 << 10, LARGEST_POOLED_BLOCK = 4096 };

/* Under AddressSanitizer each allocation stands alone, so that it can be checked. */
#if defined(__has_feature)
#if __has_feature(address_sanitizer)
#define SEPARATE_ALLOCATIONS true
#endif
#endif
#if defined(__SANITIZE_ADDRESS__) && !defined(SEPARATE_ALLOCATIONS)
#define SEPARATE_ALLOCATIONS true
#endif
#ifndef SEPARATE_ALLOCATIONS
#define SEPARATE_ALLOCATIONS false
#endif

static const size_t largest_class = 256 << 10;

/* Heads memory got from the system: a slab, or one large allocation. */
struct region {
    _Alignas(CACHE_LINE) struct region *next;
    struct region **link;
    size_t bytes;
    bool mapped;
    struct pool *heir; /* see pool_adopt_block */
};

/* The count orders nothing, so it is relaxed throughout. */
static void budget_return(struct budget *budget, size_t bytes)
{
    atomic_fetch_sub_explicit(&budget->taken, (int64_t)bytes, memory_order_relaxed);
}

static void take_from_budget(struct pool *pool, size_t bytes)
{
    struct budget *budget = pool->budget;
    int64_t amount = bytes > (size_t)1 << 50 ? (int64_t)1 << 50 : (int64_t)bytes;
    int64_t before = atomic_fetch_add_explicit(&budget->taken, amount, memory_order_relaxed);
    pool->allowance -= amount;
    if (pool->enough && pool->allowance < 0)
        *pool->enough = true;
    if (before + amount <= budget->limit && (size_t)amount == bytes)
        return;
    budget_return(budget, (size_t)amount);
    if ((size_t)amount == bytes && pool->reusable > pool->trimmed && pool_has_room(pool, amount)) {
        take_from_budget(pool, bytes);
        return;
    }
    atomic_store(&budget->exhausted, true);
    abort_run(pool->abort,
              "out of memory: the model does not fit in memory_limit (%.1f MiB); "
              "%.1f MiB are in use, and %.1f MiB more were needed. Raise memory_limit",
              (double)budget->limit / MIB, (double)before / MIB, (double)bytes / MIB);
}

void pool_charge(struct pool *pool, int64_t bytes)
{
    pool->owed += bytes;
    if (bytes > 0 && pool->owed > LUMP)
        take_from_budget(pool, (size_t)pool->owed);
    else if (pool->owed < -LUMP)
        budget_return(pool->budget, (size_t)-pool->owed);
    else
        return;
    pool->owed = 0;
}

int64_t budget_spare(const struct budget *budget)
{
    return budget->limit / 4 * 3 - atomic_load_explicit(&budget->taken, memory_order_relaxed);
}

/* Maps zeroed memory that starts on a huge page, since TLB misses are what a large
 * model pays most for. */
static void *map_huge(size_t bytes)
{
    unsigned char *wide =
        mmap(NULL, bytes + HUGE_PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (wide == MAP_FAILED)
        return NULL;
    size_t skipped = round_up((uintptr_t)wide, HUGE_PAGE) - (uintptr_t)wide;
    if (skipped)
        munmap(wide, skipped);
    munmap(wide + skipped + bytes, HUGE_PAGE - skipped);
#ifdef MADV_HUGEPAGE
    madvise(wide + skipped, bytes, MADV_HUGEPAGE);
#endif
    return wide + skipped;
}

static void link_region(struct pool *pool, struct region *region)
{
    region->next = pool->regions;
    region->link = &pool->regions;
    if (region->next)
        region->next->link = &region->next;
    pool->regions = region;
    pool->bytes += (int64_t)region->bytes;
}

static struct region *add_region(struct pool *pool, size_t size)
{
    bool mapped = !SEPARATE_ALLOCATIONS && size >= HUGE_PAGE / 2;
    size_t bytes = size > SIZE_MAX / 2 ? SIZE_MAX / 2 : size + sizeof(struct region);
    if (mapped) {
        bool nearly_whole = pool->budget->huge_pages && round_up(bytes, HUGE_PAGE) < bytes / 2 * 3;
        bytes = round_up(bytes, nearly_whole ? HUGE_PAGE : PAGE * 16);
    }
    take_from_budget(pool, bytes);
    void *memory = NULL;
    if (mapped)
        memory = map_huge(bytes);
    else if (posix_memalign(&memory, CACHE_LINE, bytes) != 0)
        memory = NULL;
    if (!memory) {
        budget_return(pool->budget, bytes);
        abort_run(pool->abort, "out of memory: the system refused %.1f MiB more",
                  (double)bytes / MIB);
    }
    struct region *region = memory;
    *region = (struct region){.bytes = bytes, .mapped = mapped};
    link_region(pool, region);
    return region;
}

static void remove_region(struct pool *pool, struct region *region)
{
    *region->link = region->next;
    if (region->next)
        region->next->link = region->link;
    pool->bytes -= (int64_t)region->bytes;
    budget_return(pool->budget, region->bytes);
    if (region->mapped)
        munmap(region, region->bytes);
    else
        free(region);
}

/* Steps of 16 bytes up to 128, then four classes to each doubling. */
static unsigned class_of(size_t size)
{
    if (size <= 128)
        return size ? (unsigned)(size + 15) / 16 : 1;
    unsigned doubling = 63 - (unsigned)__builtin_clzll(size - 1);
    return 4 * doubling - 23 + (unsigned)((size - 1) >> (doubling - 2));
}

static size_t class_bytes(unsigned size_class)
{
    return size_class <= 8 ? (size_t)size_class * 16
                           : (size_t)(5 + (size_class - 9) % 4) << (5 + (size_class - 9) / 4);
}

static int64_t reusable_bytes(unsigned size_class)
{
    return size_class >= class_of(LARGE_PIECE) ? (int64_t)class_bytes(size_class) : 0;
}

/* The start of an unused piece. */
struct unused {
    struct unused *next;
    size_t trimmed; /* bytes of it that the budget has got back */
};

static void *take_unused(struct pool *pool, unsigned size_class)
{
    struct unused *piece = pool->unused[size_class];
    if (!piece)
        return NULL;
    pool->unused[size_class] = piece->next;
    if (!reusable_bytes(size_class))
        return piece;
    pool->reusable -= reusable_bytes(size_class);
    if (piece->trimmed) {
        pool->trimmed -= (int64_t)piece->trimmed;
        take_from_budget(pool, piece->trimmed);
    }
    return piece;
}

void pool_trim(struct pool *pool)
{
    size_t page = (size_t)sysconf(_SC_PAGESIZE);
    for (unsigned size_class = class_of(LARGE_PIECE); size_class < SIZE_CLASSES; size_class++)
        for (struct unused *piece = pool->unused[size_class]; piece && !piece->trimmed;
             piece = piece->next) {
            size_t skipped = round_up((uintptr_t)(piece + 1), page) - (uintptr_t)piece;
            size_t bytes = class_bytes(size_class);
            size_t pages = bytes > skipped ? (bytes - skipped) / page * page : 0;
            if (!pages || madvise((char *)piece + skipped, pages, MADV_DONTNEED) != 0)
                continue;
            piece->trimmed = pages;
            pool->trimmed += (int64_t)pages;
            budget_return(pool->budget, pages);
        }
}

bool pool_has_room(struct pool *pool, int64_t bytes)
{
    const struct budget *budget = pool->budget;
    if (bytes > budget->limit - atomic_load_explicit(&budget->taken, memory_order_relaxed))
        pool_trim(pool);
    return bytes <= budget->limit - atomic_load_explicit(&budget->taken, memory_order_relaxed);
}

/* Near the limit, a large unused piece serves as the next slab. */
static void refill(struct pool *pool, size_t bytes)
{
    for (unsigned size_class = SIZE_CLASSES - 1;
         budget_spare(pool->budget) < 0 && class_bytes(size_class) >= bytes + PAGE; size_class--) {
        pool->next = take_unused(pool, size_class);
        if (pool->next) {
            pool->end = pool->next + class_bytes(size_class);
            return;
        }
    }
    bool huge = pool->budget->huge_pages && !pool->small_slabs;
    size_t most = huge ? HUGE_PAGE : 4 * FIRST_SLAB;
    size_t slab = huge ? most : 2 * pool->slab_bytes + FIRST_SLAB;
    pool->slab_bytes = slab < most ? slab : most;
    size_t size = pool->slab_bytes - sizeof(struct region);
    size = size < bytes ? bytes : size;
    pool->next = pool->end = NULL;
    pool->next = (unsigned char *)(add_region(pool, size) + 1);
    pool->end = pool->next + size;
}

/* Under a tight limit, a pool keeps only small pieces for reuse. */
static bool stands_alone(const struct pool *pool, size_t size)
{
    return SEPARATE_ALLOCATIONS ||
           size > (pool->budget->huge_pages ? largest_class : LARGEST_POOLED_BLOCK);
}

void *pool_alloc(struct pool *pool, size_t size)
{
    if (stands_alone(pool, size))
        return add_region(pool, size) + 1;
    unsigned size_class = class_of(size);
    void *memory = take_unused(pool, size_class);
    if (memory)
        return memory;
    size_t bytes = class_bytes(size_class);
    size_t gap = bytes % CACHE_LINE ? 0 : -(uintptr_t)pool->next % CACHE_LINE;
    if ((size_t)(pool->end - pool->next) < gap + bytes) {
        refill(pool, bytes);
        gap = 0;
    }
    pool->next += gap + bytes;
    return pool->next - bytes;
}

void *pool_zeroed(struct pool *pool, size_t count, size_t size)
{
    size_t bytes = size && count > SIZE_MAX / size ? SIZE_MAX : count * size;
    void *memory = pool_alloc(pool, bytes);
    if (stands_alone(pool, bytes) && ((struct region *)memory)[-1].mapped)
        return memory;
    return memset(memory, 0, bytes);
}

void *pool_isolated(struct pool *pool, size_t count, size_t size)
{
    unsigned char *memory = pool_zeroed(pool, 1, count * size + 4 * CACHE_LINE);
    return memory + -(uintptr_t)memory % (2 * CACHE_LINE);
}

const char *pool_text(struct pool *pool, const char *text)
{
    return memcpy(pool_alloc(pool, strlen(text) + 1), text, strlen(text) + 1);
}

void pool_free(struct pool *pool, void *memory, size_t size)
{
    if (!memory)
        return;
    if (stands_alone(pool, size)) {
        remove_region(pool, (struct region *)memory - 1);
        return;
    }
    *(struct unused *)memory = (struct unused){.next = pool->unused[class_of(size)]};
    pool->unused[class_of(size)] = memory;
    pool->reusable += reusable_bytes(class_of(size));
}

void *pool_alloc_block(struct pool *pool, size_t size)
{
    if (size <= LARGEST_POOLED_BLOCK)
        return pool_alloc(pool, size);
    struct region *region = add_region(pool, size);
    pool->large_block_bytes += (int64_t)region->bytes;
    return region + 1;
}

void pool_free_block(struct pool *pool, void *memory, size_t size)
{
    if (size <= LARGEST_POOLED_BLOCK) {
        pool_free(pool, memory, size);
        return;
    }
    struct region *region = (struct region *)memory - 1;
    pool->large_block_bytes -= (int64_t)region->bytes;
    remove_region(pool, region);
}

void *pool_adopt_block(struct pool *pool, void *memory, size_t size)
{
    if (size <= LARGEST_POOLED_BLOCK)
        return memcpy(pool_alloc(pool, size), memory, size);
    ((struct region *)memory)[-1].heir = pool;
    return memory;
}

static void pass_to_heir(struct pool *pool, struct region *region)
{
    struct pool *heir = region->heir;
    pool->regions = region->next;
    if (region->next)
        region->next->link = &pool->regions;
    region->heir = NULL;
    link_region(heir, region);
    heir->large_block_bytes += (int64_t)region->bytes;
}

bool pool_block_suits(const void *memory, size_t size, size_t new_size)
{
    if (size <= LARGEST_POOLED_BLOCK || new_size <= LARGEST_POOLED_BLOCK)
        return !SEPARATE_ALLOCATIONS && class_of(size) == class_of(new_size);
    size_t room = ((const struct region *)memory)[-1].bytes - sizeof(struct region);
    return new_size <= room && new_size > room / 2;
}

size_t pool_block_growth(const struct pool *pool, size_t size, size_t new_size)
{
    size_t roomy = size + size / (budget_spare(pool->budget) > (int64_t)(2 * size) ? 4 : 64);
    return new_size > LARGEST_POOLED_BLOCK && new_size > size && roomy > new_size ? roomy
                                                                                  : new_size;
}

void pool_destroy(struct pool *pool)
{
    /* What it still owes was charged for batches, which other pools may have freed. */
    if (pool->trimmed || pool->owed)
        atomic_fetch_add_explicit(&pool->budget->taken, pool->trimmed + pool->owed,
                                  memory_order_relaxed);
    for (struct region *region = pool->regions, *next; region; region = next) {
        next = region->next;
        if (region->heir)
            pass_to_heir(pool, region);
        else
            remove_region(pool, region);
    }
    *pool = (struct pool){
        .budget = pool->budget, .abort = pool->abort, .small_slabs = pool->small_slabs};
}

void buffer_reserve(struct pool *pool, struct buffer *buffer, size_t more)
{
    size_t capacity = round_up(buffer->used + buffer->used / 2 + more + 256, 256);
    unsigned char *data = pool_alloc(pool, capacity);
    if (buffer->used)
        memcpy(data, buffer->data, buffer->used);
    pool_free(pool, buffer->data, buffer->capacity);
    buffer->data = data;
    buffer->capacity = capacity;
}

void buffer_free(struct pool *pool, struct buffer *buffer)
{
    pool_free(pool, buffer->data, buffer->capacity);
    *buffer = (struct buffer){0};
}
