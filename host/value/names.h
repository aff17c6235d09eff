/* A hash table from names to numbers, so that a list of named things is searched in constant
 * time. It does not copy a name, which must stay where it is. All zeroes is an empty table. */
#ifndef HOST_VALUE_NAMES_H
#define HOST_VALUE_NAMES_H

#include "base/memory.h"

#include <stdlib.h>
#include <weft/random.h>

struct name_slot {
    const char *name; /* NULL in a free slot; no NUL need end it */
    uint32_t length;
    uint32_t number;
};

struct names {
    struct name_slot *slots;
    size_t capacity; /* a power of two, and at least twice the count */
    size_t count;
};

/* The name's slot, or the free one where it belongs. */
static inline struct name_slot *names_slot(const struct names *names, const char *name,
                                           size_t length)
{
    uint64_t hash = 0;
    for (size_t i = 0; i < length; i++)
        hash = (hash ^ (unsigned char)name[i]) * 0x100000001b3u;
    for (hash = weft_mix(hash);; hash++) {
        struct name_slot *slot = &names->slots[hash & (names->capacity - 1)];
        if (!slot->name || (slot->length == length && memcmp(slot->name, name, length) == 0))
            return slot;
    }
}

/* The name's number, or `absent`. */
static inline size_t names_find(const struct names *names, const char *name, size_t length,
                                size_t absent)
{
    const struct name_slot *slot = names->count ? names_slot(names, name, length) : NULL;
    return slot && slot->name ? slot->number : absent;
}

/* The capacity that one more name needs, or 0 if there is room for it. */
static inline size_t names_next_capacity(const struct names *names)
{
    return 2 * names->count < names->capacity ? 0 : names->capacity ? 2 * names->capacity : 32;
}

/* Moves the names to zeroed slots, and gives the old ones. */
static inline struct name_slot *names_move(struct names *names, struct name_slot *slots,
                                           size_t capacity)
{
    struct names old = *names;
    *names = (struct names){slots, capacity, old.count};
    for (size_t i = 0; i < old.capacity; i++)
        if (old.slots[i].name)
            *names_slot(names, old.slots[i].name, old.slots[i].length) = old.slots[i];
    return old.slots;
}

static inline void names_insert(struct names *names, const char *name, size_t length, size_t number)
{
    struct name_slot *slot = names_slot(names, name, length);
    if (slot->name)
        return;
    *slot = (struct name_slot){name, (uint32_t)length, (uint32_t)number};
    names->count++;
}

/* Adds a name, unless it is there. The slots are from malloc. False if there is no memory. */
static inline bool names_add(struct names *names, const char *name, size_t length, size_t number)
{
    size_t capacity = names_next_capacity(names);
    if (capacity) {
        struct name_slot *slots = calloc(capacity, sizeof *slots);
        if (!slots)
            return false;
        free(names_move(names, slots, capacity));
    }
    names_insert(names, name, length, number);
    return true;
}

/* The same for a table whose slots are from a pool. */
static inline void names_add_in(struct pool *pool, struct names *names, const char *name,
                                size_t length, size_t number)
{
    size_t old_bytes = names->capacity * sizeof *names->slots;
    size_t capacity = names_next_capacity(names);
    if (capacity) {
        struct name_slot *slots = pool_zeroed(pool, capacity, sizeof *slots);
        pool_free(pool, names_move(names, slots, capacity), old_bytes);
    }
    names_insert(names, name, length, number);
}

#endif
