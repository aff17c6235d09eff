/* Compiles xxHash in, so that the library needs only its header. */
#include "base/hash.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

uint64_t hash_bytes(uint64_t seed, const void *bytes, size_t size)
{
    return bytes ? XXH64(bytes, size, seed) : XXH64("", 0, seed);
}

_Static_assert(sizeof(XXH64_state_t) <= sizeof(struct hasher), "it holds xxHash's state");

void hasher_begin(struct hasher *hasher, uint64_t seed)
{
    XXH64_reset((XXH64_state_t *)hasher, seed);
}

void hasher_add(struct hasher *hasher, const void *bytes, size_t size)
{
    XXH64_update((XXH64_state_t *)hasher, bytes, size);
}

uint64_t hasher_end(const struct hasher *hasher)
{
    return XXH64_digest((const XXH64_state_t *)hasher);
}
