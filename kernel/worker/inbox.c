#include "kernel/worker/inbox.h"

#include <linux/futex.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

enum { THREADS_PER_LANE = 4 };
enum { AWAKE, ASLEEP, WOKEN };

struct parcel *parcel_new(struct pool *pool, size_t capacity)
{
    size_t bytes = sizeof(struct parcel) + capacity;
    pool_charge(pool, (int64_t)bytes);
    void *memory = NULL;
    if (posix_memalign(&memory, CACHE_LINE, bytes) != 0)
        escape_with(pool->escape, "out of memory: the system refused %zu bytes more", bytes);
    struct parcel *parcel = memory;
    *parcel = (struct parcel){.capacity = (uint32_t)capacity};
    return parcel;
}

void parcels_free(struct pool *pool, struct parcel *list)
{
    for (struct parcel *next; list; list = next) {
        next = list->next;
        pool_charge(pool, -(int64_t)(sizeof *list + list->capacity));
        free(list);
    }
}

void inbox_widen(struct inbox *inbox, uint32_t threads)
{
    uint32_t lanes = 1;
    while (lanes < MOST_LANES && lanes * THREADS_PER_LANE < threads)
        lanes *= 2;
    inbox->lane_mask = lanes - 1;
}

void inbox_prefetch(const struct inbox *inbox, uint32_t from)
{
    __builtin_prefetch(&inbox->lanes[from & inbox->lane_mask], 1);
}

/* The push and the load of `state` here, and the exchange and load in inbox_sleep, are
 * sequentially consistent: either the sleeper sees the parcel or the sender sees the
 * sleeper. That also releases the parcel's contents to inbox_take. */
void inbox_push(struct inbox *inbox, struct parcel *parcel)
{
    _Atomic(struct parcel *) *newest = &inbox->lanes[parcel->from & inbox->lane_mask].newest;
    /* A guess, right for a receiver that keeps up, which spares fetching the line twice. */
    parcel->next = NULL;
    while (!atomic_compare_exchange_weak(newest, &parcel->next, parcel))
        continue;
    if (inbox->bell && atomic_load(&inbox->bell->state) == ASLEEP)
        inbox_wake(inbox);
}

void inbox_wake(struct inbox *inbox)
{
    atomic_uint *state = &inbox->bell->state;
    if (atomic_load(state) != WOKEN && atomic_exchange(state, WOKEN) == ASLEEP)
        syscall(SYS_futex, state, FUTEX_WAKE_PRIVATE, 1, NULL, NULL, 0);
}

static bool is_empty(const struct inbox *inbox)
{
    for (uint32_t lane = 0; lane <= inbox->lane_mask; lane++)
        if (atomic_load(&inbox->lanes[lane].newest))
            return false;
    return true;
}

void inbox_sleep(struct inbox *bell, int64_t nanoseconds)
{
    bool quiet = atomic_exchange(&bell->state, ASLEEP) != WOKEN;
    for (const struct inbox *inbox = bell; quiet && inbox; inbox = inbox->sibling)
        quiet = is_empty(inbox);
    struct timespec timeout = {.tv_nsec = nanoseconds};
    if (quiet)
        syscall(SYS_futex, &bell->state, FUTEX_WAIT_PRIVATE, ASLEEP, &timeout, NULL, 0);
    atomic_exchange(&bell->state, AWAKE);
}

struct parcel *inbox_take(struct inbox *inbox)
{
    struct parcel *stacks[MOST_LANES];
    uint32_t count = 0;
    /* The load spares the line when there is nothing. It is sequentially consistent
     * so that weft_poll keeps its promise to plugins that order by atomics. */
    for (uint32_t lane = 0; lane <= inbox->lane_mask; lane++)
        if (atomic_load(&inbox->lanes[lane].newest))
            stacks[count++] = atomic_exchange(&inbox->lanes[lane].newest, NULL);
    /* The stacks are walked in turn, so that their misses overlap. */
    struct parcel *oldest = NULL;
    while (count)
        for (uint32_t i = count; i-- > 0;) {
            struct parcel *parcel = stacks[i];
            stacks[i] = parcel->next ? parcel->next : stacks[--count];
            parcel->next = oldest;
            oldest = parcel;
        }
    return oldest;
}
