/* The model's services for blocks, and the slots of timers. Every change goes through the
 * journal, so that it can be undone. */
#include "kernel/lp/blocks.h"

#include "kernel/lp/journal.h"
#include "kernel/lp/speculation.h"

#include <sys/mman.h>

enum { MOST_SLOTS = 1 << 26, FEW_ZEROES = 64 << 10, LEAST_TIMER_BYTES = 40 };

struct zeroes {
    struct zeroes *smaller;
    void *bytes;
    size_t size;
};

static inline struct slot *find(const struct executor *executor, weft_id lp, uint64_t handle,
                                enum slot_use use)
{
    struct store *store = executor->blocks.stores[lp];
    uint32_t index = (uint32_t)handle - 1;
    if (!store || index >= store->count)
        return NULL;
    struct slot *slot = &store->slots[index];
    return slot->generation == handle >> 32 && slot->use == use ? slot : NULL;
}

static inline struct slot *find_block(weft_lp *lp, weft_block block)
{
    struct slot *slot = find(executor_of_lp(lp), lp->id, block, SLOT_BLOCK);
    if (!slot)
        weft_fail(lp, "block handle %#llx is stale: it was freed, or never was this LP's",
                  (unsigned long long)block);
    return slot;
}

static inline uint64_t *pointed_into(struct executor *executor, weft_block block)
{
    struct blocks *blocks = &executor->blocks;
    return &blocks->pointed_into[block % (sizeof blocks->pointed_into / sizeof(uint64_t))];
}

static struct store *grow_store(struct executor *executor, struct store **where)
{
    struct store *old = *where;
    uint32_t capacity = old ? 2 * old->capacity + 1 : 3;
    if (capacity > MOST_SLOTS)
        abort_run(executor->pool.abort, "LP %u has more than %d blocks and timers",
                  executor->call.lp.id, MOST_SLOTS - 1);
    struct store *store = effect_alloc(executor, store_bytes(capacity));
    if (old) {
        memcpy(store, old, store_bytes(old->count));
        effect_retire(executor, old, store_bytes(old->capacity));
    } else {
        *store = (struct store){0};
        executor->blocks.any = true;
    }
    store->capacity = capacity;
    effect_save(executor, where, sizeof(struct store *));
    return *where = store;
}

static struct slot *take_slot(struct executor *executor, enum slot_use use, uint64_t *handle)
{
    struct store **where = &executor->blocks.stores[executor->call.lp.id];
    struct store *store = *where;
    if (!store || (!store->free && store->count == store->capacity))
        store = grow_store(executor, where);
    effect_save(executor, store, offsetof(struct store, last_event));
    struct slot *slot = &store->slots[store->free ? store->free - 1 : store->count];
    if (store->free) {
        effect_save(executor, slot, sizeof *slot);
        store->free = slot->size;
    } else {
        /* Each LP starts at another generation, so that another LP's handle is caught too. */
        *slot = (struct slot){.generation = weft_mix(executor->call.lp.id) % GENERATIONS};
        store->count++;
    }
    slot->use = use % 4u;
    slot->size = 0;
    *handle = (uint64_t)slot->generation << 32 | (uint64_t)(slot - store->slots + 1);
    return slot;
}

static void free_slot(struct executor *executor, struct slot *slot)
{
    struct store *store = executor->blocks.stores[executor->call.lp.id];
    effect_save(executor, slot, sizeof *slot);
    effect_save(executor, &store->free, sizeof store->free);
    effect_retire(executor, slot->data, slot->size);
    *slot = (struct slot){.size = store->free, .generation = (slot->generation + 1u) % GENERATIONS};
    store->free = (uint32_t)(slot - store->slots + 1);
}

/* New memory needs no saving in this event: undoing frees it. */
static void replace_data(struct executor *executor, struct slot *slot, size_t size, size_t room)
{
    unsigned char *data = effect_alloc(executor, room);
    size_t kept = size < slot->size ? size : slot->size;
    if (kept)
        memcpy(data, slot->data, kept);
    memset(data + kept, 0, size - kept);
    effect_retire(executor, slot->data, slot->size);
    slot->data = data;
    slot->size = slot->saved_to = (uint32_t)size;
    slot->saved_from = 0;
    slot->saved_by = executor->call.serial;
}

static inline bool may_change(struct executor *executor, size_t bytes, const char *purpose)
{
    return may_take(executor, bytes, purpose) || speculation_lends(executor, bytes);
}

/* An event that will be undone may ask for any size, and must not end the run by that. */
static bool size_is_legal(weft_lp *lp, size_t size)
{
    if (size > WEFT_MAX_BLOCK)
        weft_fail(lp, "a block of %zu bytes is larger than the limit, %u", size, WEFT_MAX_BLOCK);
    else if ((int64_t)size > executor_of_lp(lp)->pool.budget->limit)
        weft_fail(lp, "a block of %zu bytes does not fit in memory_limit", size);
    else
        return may_change(executor_of_lp(lp), size, "a block");
    return false;
}

weft_block block_new(weft_lp *lp, size_t size)
{
    struct executor *executor = executor_of_lp(lp);
    weft_block block = 0;
    if (size_is_legal(lp, size))
        replace_data(executor, take_slot(executor, SLOT_BLOCK, &block), size, size);
    return block;
}

/* Pointers that the running call has got must go on showing what the block held. Otherwise it
 * stays where it is, if the new size suits its memory. */
static bool resize_in_place(struct executor *executor, struct slot *slot, weft_block block,
                            size_t size)
{
    if (*pointed_into(executor, block) == executor->call.serial ||
        !pool_block_suits(slot->data, slot->size, size))
        return false;
    if (size > slot->size)
        memset(slot->data + slot->size, 0, size - slot->size);
    else if (may_change(executor, 3 * (slot->size - size), "undoing a change to a block"))
        effect_save(executor, slot->data + size, slot->size - size);
    else
        return true;
    effect_save(executor, slot, sizeof *slot);
    slot->size = (uint32_t)size;
    return true;
}

void block_resize(weft_lp *lp, weft_block block, size_t size)
{
    struct executor *executor = executor_of_lp(lp);
    struct slot *slot = find_block(lp, block);
    if (!slot || (size <= WEFT_MAX_BLOCK && resize_in_place(executor, slot, block, size)) ||
        !size_is_legal(lp, size))
        return;
    effect_save(executor, slot, sizeof *slot);
    replace_data(executor, slot, size, pool_block_growth(&executor->pool, slot->size, size));
}

void block_free(weft_lp *lp, weft_block block)
{
    struct slot *slot = block ? find_block(lp, block) : NULL;
    if (slot)
        free_slot(executor_of_lp(lp), slot);
}

size_t block_size(weft_lp *lp, weft_block block)
{
    const struct slot *slot = find_block(lp, block);
    return slot ? slot->size : 0;
}

/* Pages that take no memory until they are written, so that a bad size cannot end the run. The
 * mapping never moves or shrinks, since the event may still hold a pointer to it. */
static void *many_zeroes(struct executor *executor, size_t size)
{
    struct blocks *blocks = &executor->blocks;
    const int access = PROT_READ | PROT_WRITE;
    const int flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE;
    if (blocks->zeroes && size <= blocks->zeroes->size) {
        madvise(blocks->zeroes->bytes, blocks->zeroes->size, MADV_DONTNEED);
        return blocks->zeroes->bytes;
    }
    struct zeroes *zeroes = pool_alloc(&executor->pool, sizeof *zeroes);
    size_t rounded = (size_t)2 << (63 - __builtin_clzll(size - 1));
    *zeroes = (struct zeroes){blocks->zeroes, mmap(NULL, rounded, access, flags, -1, 0), rounded};
    if (zeroes->bytes == MAP_FAILED)
        abort_run(executor->pool.abort, "out of memory: the system refused address space");
    blocks->zeroes = zeroes;
    return zeroes->bytes;
}

void blocks_close(struct executor *executor)
{
    for (const struct zeroes *zeroes = executor->blocks.zeroes; zeroes; zeroes = zeroes->smaller)
        munmap(zeroes->bytes, zeroes->size);
}

/* What a bad access gives: zeroes that last for this event. */
__attribute__((cold)) static void *refuse_range(weft_lp *lp, const struct slot *slot, size_t offset,
                                                size_t size)
{
    if (slot)
        weft_fail(lp, "%zu bytes at offset %zu are outside a block of %u", size, offset,
                  slot->size);
    if (size > FEW_ZEROES)
        return size > WEFT_MAX_BLOCK ? NULL : many_zeroes(executor_of_lp(lp), size);
    void *zeroes = memset(effect_alloc(executor_of_lp(lp), size), 0, size);
    effect_retire(executor_of_lp(lp), zeroes, size);
    return zeroes;
}

static inline bool covers(const struct slot *slot, size_t offset, size_t size)
{
    return slot && offset <= slot->size && size <= slot->size - offset;
}

const void *block_read(weft_lp *lp, weft_block block, size_t offset, size_t size)
{
    const struct slot *slot = find_block(lp, block);
    *pointed_into(executor_of_lp(lp), block) = executor_of_lp(lp)->call.serial;
    return covers(slot, offset, size) ? slot->data + offset : refuse_range(lp, slot, offset, size);
}

void *block_write(weft_lp *lp, weft_block block, size_t offset, size_t size)
{
    struct executor *executor = executor_of_lp(lp);
    struct slot *slot = find_block(lp, block);
    if (!covers(slot, offset, size))
        return refuse_range(lp, slot, offset, size);
    *pointed_into(executor, block) = executor->call.serial;
    if (executor->call.speculative &&
        (slot->saved_by != executor->call.serial || offset < slot->saved_from ||
         offset + size > slot->saved_to)) {
        if (!may_change(executor, 2 * size, "undoing a write to a block"))
            return refuse_range(lp, NULL, offset, size);
        effect_save(executor, slot->data + offset, size);
        slot->saved_by = executor->call.serial;
        slot->saved_from = (uint32_t)offset;
        slot->saved_to = (uint32_t)(offset + size);
    }
    return slot->data + offset;
}

weft_timer timer_new(struct executor *executor, size_t event_bytes)
{
    weft_timer timer = 0;
    take_slot(executor, SLOT_TIMER, &timer)->saved_to = (uint32_t)event_bytes;
    return timer;
}

bool timer_fire(struct executor *executor, weft_timer timer)
{
    struct slot *slot = find(executor, executor->call.lp.id, timer, SLOT_TIMER);
    if (slot)
        free_slot(executor, slot);
    return slot != NULL;
}

bool timer_cancel(weft_lp *lp, weft_timer timer)
{
    struct executor *executor = executor_of_lp(lp);
    struct slot *slot = find(executor, lp->id, timer, SLOT_TIMER);
    if (!slot)
        return false;
    executor->blocks.cancelled_bytes += slot->saved_to ? slot->saved_to : LEAST_TIMER_BYTES;
    if (executor->call.speculative)
        effect_add(executor, EFFECT_CANCELLED, 0, 0)->value = (int64_t)timer;
    free_slot(executor, slot);
    return true;
}

void timers_swept(struct executor *executor)
{
    executor->blocks.cancelled_bytes = 0;
}

weft_timer timer_of(const weft_event *event)
{
    weft_timer timer = 0;
    memcpy(&timer, (const char *)weft_payload(event) + event->size - sizeof timer, sizeof timer);
    return timer;
}

bool timer_is_running(const struct executor *executor, weft_id lp, weft_timer timer)
{
    return find(executor, lp, timer, SLOT_TIMER) != NULL;
}

void store_restore(struct executor *executor, weft_id lp, uint32_t slots, uint32_t free_slot)
{
    struct store *store = pool_alloc_block(&executor->pool, store_bytes(slots));
    *store = (struct store){.count = slots, .capacity = slots, .free = free_slot};
    executor->blocks.stores[lp] = store;
    executor->blocks.any = true;
}

void store_keep_last_event(struct executor *executor, weft_time time)
{
    struct store **where = &executor->blocks.stores[executor->call.lp.id];
    struct store *store = *where ? *where : grow_store(executor, where);
    effect_save(executor, &store->last_event, sizeof store->last_event);
    store->last_event = time;
}
