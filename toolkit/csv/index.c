/* Open addressing with linear probing, in a table that is at most half full. */
#include "index.h"

#include <weft/random.h>

/* tolower would depend on the locale. */
static unsigned folded(const struct csv_index *index, char character)
{
    unsigned code = (unsigned char)character;
    return index->ignores_case && code >= 'A' && code <= 'Z' ? code - 'A' + 'a' : code;
}

static bool same(const struct csv_index *index, const char *a, const char *b)
{
    while (*a && folded(index, *a) == folded(index, *b))
        a++, b++;
    return !*a && !*b;
}

static struct csv_entry *slot_of(const struct csv_index *index, const char *text)
{
    uint64_t hash = 0;
    for (const char *at = text; *at; at++)
        hash = weft_mix(hash ^ folded(index, *at));
    size_t slot = (size_t)(hash % index->size);
    while (index->slots[slot].text && !same(index, index->slots[slot].text, text))
        slot = (slot + 1) % index->size;
    return &index->slots[slot];
}

struct csv_index weft_csv_index_new(weft_setup *setup, size_t items, bool ignores_case)
{
    size_t size = 2 * items + 1;
    return (struct csv_index){.slots = weft_setup_alloc(setup, size, sizeof(struct csv_entry)),
                              .size = size,
                              .ignores_case = ignores_case};
}

const struct csv_entry *weft_csv_index_add(struct csv_index *index, const char *text, uint32_t item)
{
    struct csv_entry *entry = slot_of(index, text);
    if (entry->text)
        entry->repeated = true;
    else
        *entry = (struct csv_entry){.text = text, .item = item};
    return entry;
}

const struct csv_entry *weft_csv_index_find(const struct csv_index *index, const char *text)
{
    const struct csv_entry *entry = slot_of(index, text);
    return entry->text ? entry : NULL;
}
