/* The lock-free lanes of an inbox, and the futex on which its owner sleeps. */
#include "kernel/channel/inbox.h"

#include <linux/futex.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

enum { THREADS_PER_LANE = 4 };
enum { AWAKE, ASLEEP, WOKEN };

struct batch *batch_new(struct pool *pool, size_t capacity)
{
    size_t bytes = sizeof(struct batch) + capacity;
    pool_charge(pool, (int64_t)bytes);
    void *memory = NULL;
    if (posix_memalign(&memory, CACHE_LINE, bytes) != 0)
        abort_run(pool->abort, "out of memory: the system refused %zu bytes more", bytes);
    struct batch *batch = memory;
    *batch = (struct batch){.capacity = (uint32_t)capacity};
    return batch;
}

void batches_free(struct pool *pool, struct batch *list)
{
    for (struct batch *next; list; list = next) {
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

void inboxes_share_thread(struct inbox *first, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++) {
        first[i].wake_target = first;
        first[i].sibling = i + 1 < count ? &first[i + 1] : NULL;
    }
}

void inbox_prefetch(const struct inbox *inbox, uint32_t from)
{
    __builtin_prefetch(&inbox->lanes[from & inbox->lane_mask], 1);
}

/* The push and the load of `state` here, and the exchange and load in inbox_sleep, are
 * sequentially consistent: either the sleeper sees the batch or the sender sees the
 * sleeper. That also releases the batch's contents to inbox_take. */
void inbox_push(struct inbox *inbox, struct batch *batch)
{
    _Atomic(struct batch *) *newest = &inbox->lanes[batch->from & inbox->lane_mask].newest;
    /* Guessing that the lane is empty saves a load, which would fetch its line a second time. */
    batch->next = NULL;
    while (!atomic_compare_exchange_weak(newest, &batch->next, batch))
        continue;
    if (inbox->wake_target && atomic_load(&inbox->wake_target->state) == ASLEEP)
        inbox_wake(inbox);
}

void inbox_wake(struct inbox *inbox)
{
    if (!inbox->wake_target)
        return;
    atomic_uint *state = &inbox->wake_target->state;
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

void inbox_sleep(struct inbox *first, int64_t nanoseconds)
{
    bool quiet = atomic_exchange(&first->state, ASLEEP) != WOKEN;
    for (const struct inbox *inbox = first; quiet && inbox; inbox = inbox->sibling)
        quiet = is_empty(inbox);
    struct timespec timeout = {.tv_nsec = nanoseconds};
    if (quiet)
        syscall(SYS_futex, &first->state, FUTEX_WAIT_PRIVATE, ASLEEP, &timeout, NULL, 0);
    atomic_exchange(&first->state, AWAKE);
}

struct batch *inbox_take(struct inbox *inbox)
{
    struct batch *stacks[MOST_LANES];
    uint32_t count = 0;
    /* The load avoids a write to the line when the lane is empty. It is sequentially consistent
     * so that weft_poll keeps its promise to plugins that order by atomics. */
    for (uint32_t lane = 0; lane <= inbox->lane_mask; lane++)
        if (atomic_load(&inbox->lanes[lane].newest))
            stacks[count++] = atomic_exchange(&inbox->lanes[lane].newest, NULL);
    /* The stacks are walked in turn, so that their misses overlap. */
    struct batch *oldest = NULL;
    while (count)
        for (uint32_t i = count; i-- > 0;) {
            struct batch *batch = stacks[i];
            stacks[i] = batch->next ? batch->next : stacks[--count];
            batch->next = oldest;
            oldest = batch;
        }
    return oldest;
}
