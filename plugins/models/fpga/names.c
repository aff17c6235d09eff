#include "names.h"

struct name_slot {
    const char *name;
    uint32_t hash;
    uint32_t owner;
    uint32_t number;
};

static uint32_t hash_of(uint32_t owner, const char *name)
{
    uint64_t hash = weft_mix(owner);
    for (; *name; name++)
        hash = (hash ^ (unsigned char)*name) * 0x100000001b3; /* FNV-1a */
    return (uint32_t)weft_mix(hash);
}

/* The slot that holds the key, or the free one where it belongs. */
static struct name_slot *slot_for(const struct names *names, struct name_slot key)
{
    for (size_t at = key.hash;; at++) {
        struct name_slot *slot = &names->slots[at & (names->capacity - 1)];
        if (!slot->name ||
            (slot->hash == key.hash && slot->owner == key.owner && !strcmp(slot->name, key.name)))
            return slot;
    }
}

uint32_t names_find(const struct names *names, uint32_t owner, const char *name)
{
    if (!names->count)
        return NONE;
    const struct name_slot *slot =
        slot_for(names, (struct name_slot){name, hash_of(owner, name), owner, 0});
    return slot->name ? slot->number : NONE;
}

static void enlarge(weft_setup *setup, struct names *names)
{
    struct names old = *names;
    names->capacity = old.capacity ? 2 * old.capacity : 64;
    names->slots = weft_setup_alloc(setup, names->capacity, sizeof *names->slots);
    for (size_t i = 0; i < old.capacity; i++)
        if (old.slots[i].name)
            *slot_for(names, old.slots[i]) = old.slots[i];
    weft_setup_free(setup, old.slots);
}

void names_add(weft_setup *setup, struct names *names, uint32_t owner, const char *name,
               uint32_t number)
{
    if (names->count++ >= names->capacity / 4 * 3)
        enlarge(setup, names);
    struct name_slot slot = {name, hash_of(owner, name), owner, number};
    *slot_for(names, slot) = slot;
}
