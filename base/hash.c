/* Compiles xxHash in, so that the library needs only its header. */
#include "base/hash.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

uint64_t hash_bytes(uint64_t seed, const void *bytes, size_t size)
{
    return bytes ? XXH64(bytes, size, seed) : XXH64("", 0, seed);
}
