#include "calls.h"

#include <stdlib.h>
#include <sys/time.h>
#include <time.h>

enum { SECOND = 1000000000, MOST_KEPT = 4096 };

/* A stand-in has no other way to its data. */
static _Thread_local struct calls *heard; // NOLINT(*-avoid-non-const-global-variables)

void calls_listen(struct calls *calls)
{
    heard = calls;
}

void calls_close(struct calls *calls)
{
    heard = NULL;
    free(calls->kept);
}

/* ---- Generators ---- */

#define GENERATOR(type, name)                                                                      \
    static type our_##name(void)                                                                   \
    {                                                                                              \
        if (heard)                                                                                 \
            heard->generator = #name;                                                              \
        return name();                                                                             \
    }
GENERATOR(int, rand)
GENERATOR(long, random)
GENERATOR(double, drand48)
GENERATOR(long, lrand48)
GENERATOR(long, mrand48)

/* ---- Clocks ---- */

static int read_clock(const char *name, clockid_t which, struct timespec *now)
{
    int status = clock_gettime(which, now);
    if (status != 0 || !heard)
        return status;
    heard->clock = name;
    /* The steps grow, so that a loop that waits for the clock soon ends. */
    if (heard->scripted)
        heard->scripted += weft_time_min(heard->scripted, SECOND);
    int64_t real = (int64_t)now->tv_sec * SECOND + now->tv_nsec;
    int64_t shown = (heard->scripted ? heard->scripted : real) + heard->shift;
    *now = (struct timespec){shown / SECOND, shown % SECOND};
    return 0;
}

static int our_clock_gettime(clockid_t which, struct timespec *now)
{
    return read_clock("clock_gettime", which, now);
}

static int our_timespec_get(struct timespec *now, int base)
{
    return base == TIME_UTC && read_clock("timespec_get", CLOCK_REALTIME, now) == 0 ? base : 0;
}

static int our_gettimeofday(struct timeval *now, void *zone)
{
    struct timespec fine;
    if (!now || !heard || read_clock("gettimeofday", CLOCK_REALTIME, &fine) != 0)
        return now ? gettimeofday(now, zone) : 0;
    *now = (struct timeval){fine.tv_sec, fine.tv_nsec / 1000};
    return 0;
}

static time_t our_time(time_t *copy)
{
    struct timespec now = {.tv_sec = -1};
    read_clock("time", CLOCK_REALTIME, &now);
    if (copy)
        *copy = now.tv_sec;
    return now.tv_sec;
}

static clock_t our_clock(void)
{
    struct timespec now;
    if (read_clock("clock", CLOCK_PROCESS_CPUTIME_ID, &now) != 0)
        return (clock_t)-1;
    return now.tv_sec * CLOCKS_PER_SEC + now.tv_nsec / (SECOND / CLOCKS_PER_SEC);
}

/* ---- The allocator ---- */

/* A sample of the allocations is proof enough, and keeps searches short. */
static void *keep(void *memory)
{
    if (!heard || !memory || heard->kept_count == MOST_KEPT)
        return memory;
    if (!heard->kept)
        heard->kept = malloc(MOST_KEPT * sizeof *heard->kept);
    if (heard->kept)
        heard->kept[heard->kept_count++] = (uintptr_t)memory;
    return memory;
}

static void forget(uintptr_t memory)
{
    for (size_t i = heard ? heard->kept_count : 0; i-- > 0;)
        if (heard->kept[i] == memory) {
            heard->kept[i] = heard->kept[--heard->kept_count];
            return;
        }
}

static void *our_malloc(size_t size)
{
    return keep(malloc(size));
}

static void *our_calloc(size_t count, size_t size)
{
    return keep(calloc(count, size));
}

static void *our_aligned_alloc(size_t alignment, size_t size)
{
    return keep(aligned_alloc(alignment, size));
}

static void *our_realloc(void *memory, size_t size)
{
    forget((uintptr_t)memory);
    return keep(realloc(memory, size));
}

static void our_free(void *memory)
{
    forget((uintptr_t)memory);
    free(memory);
}

bool calls_points_to_kept(const struct calls *calls, const void *bytes, size_t size)
{
    for (size_t i = 0; i < calls->kept_count; i++)
        for (size_t at = 0; at + sizeof(uintptr_t) <= size; at += sizeof(uintptr_t))
            if (memcmp((const char *)bytes + at, &calls->kept[i], sizeof(uintptr_t)) == 0)
                return true;
    return false;
}

/* ---- Diverting ---- */

struct stand_in {
    const char *name;
    image_function *function; /* NULL if it is only looked for */
};
#define OURS(name) #name, (image_function *)our_##name

/* Gives the first that the model imports. */
static const char *divert(const struct image *image, const struct stand_in *stand_in)
{
    const char *first = NULL;
    for (; stand_in->name; stand_in++)
        if (image_import(image, stand_in->name, stand_in->function) && !first)
            first = stand_in->name;
    return first;
}

struct imports calls_divert(const struct image *image)
{
    static const struct stand_in generators[] = {{OURS(rand)},    {OURS(random)},  {OURS(drand48)},
                                                 {OURS(lrand48)}, {OURS(mrand48)}, {0}};
    static const struct stand_in clocks[] = {{OURS(time)},         {OURS(clock_gettime)},
                                             {OURS(gettimeofday)}, {OURS(timespec_get)},
                                             {OURS(clock)},        {0}};
    /* _Znwm and _Znam are C++'s new and new[]. */
    static const struct stand_in allocators[] = {
        {OURS(malloc)},  {OURS(calloc)},  {OURS(realloc)}, {OURS(aligned_alloc)},
        {"_Znwm", NULL}, {"_Znam", NULL}, {OURS(free)},    {0}};
    divert(image, generators);
    return (struct imports){.clock = divert(image, clocks), .allocator = divert(image, allocators)};
}
