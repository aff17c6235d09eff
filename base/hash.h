/* The digest's hashes. They are the same in every release and on every machine. */
#ifndef BASE_HASH_H
#define BASE_HASH_H

#include <weft/random.h>

/* xxHash's XXH64. */
uint64_t hash_bytes(uint64_t seed, const void *bytes, size_t size);

/* The same hash of bytes that come in pieces. */
struct hasher {
    uint64_t state[12];
};

void hasher_begin(struct hasher *hasher, uint64_t seed);
void hasher_add(struct hasher *hasher, const void *bytes, size_t size);
uint64_t hasher_end(const struct hasher *hasher);

static inline uint64_t hash_text(uint64_t seed, const char *text)
{
    return hash_bytes(seed, text, strlen(text));
}

static inline uint64_t hash_number(uint64_t seed, uint64_t number)
{
    return weft_mix(weft_mix(seed + 0x9e3779b97f4a7c15u) ^ number);
}

/* An LP's digest starts as hash_number(0, id), and folds in each event with this. */
static inline uint64_t digest_event(uint64_t digest, const weft_event *event)
{
    uint64_t x = (digest ^ (uint64_t)event->time) * 0x9e3779b97f4a7c15u + event->kind;
    x = (weft_rotate(x, 32) ^ ((uint64_t)event->sender << 32 | event->sequence)) *
        0xbf58476d1ce4e5b9u;
    return (x ^ x >> 29) + 1;
}

#endif
