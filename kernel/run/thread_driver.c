/* The loop of a real thread, and the one place where a thread waits. */
#include "kernel/run/thread_driver.h"

#include "base/clock.h"
#include "kernel/worker/pacing.h"

#include <sched.h>

enum { SPIN = 100 * MICROSECOND, SHORTEST_NAP = 50 * MICROSECOND, LONGEST_NAP = MILLISECOND };

struct thread_driver {
    struct driver table;
    struct engine *engine;
    uint32_t cpus;
    atomic_int last_cpu[]; /* by thread. They are hints, so relaxed. */
};

static struct thread_driver *self_of(struct driver *driver)
{
    return (struct thread_driver *)driver;
}

static int64_t wall_clock(struct driver *driver)
{
    (void)driver;
    return real_clock();
}

static void post(struct driver *driver, struct batch *batch)
{
    struct engine *engine = self_of(driver)->engine;
    struct inbox *inbox = inbox_of(&engine->workers->segment.inboxes, batch->to);
    if (inbox)
        inbox_push(inbox, batch);
    else
        ranks_post(engine->ranks, &engine->workers->segment, batch);
}

static void wake(struct driver *driver, uint32_t worker)
{
    inbox_wake(inbox_of(&self_of(driver)->engine->workers->segment.inboxes, worker));
}

/* Time spent asleep or on another worker counts as idle, not as part of the next step. */
static bool take_turn_each(struct engine *engine, struct thread *thread, bool slept)
{
    bool moved = false;
    for (uint32_t i = 0; i < thread->worker_count; i++) {
        struct worker *worker = thread_serve(thread, &thread->workers[i]);
        if (slept || thread->worker_count > 1)
            pacing_after_pause(worker);
        moved |= take_turn(worker).moved;
        if (worker == engine->workers->items)
            moved |= engine_poll(engine);
    }
    return moved;
}

/* It is stored only on a change, to keep its cache line shared. */
static int note_cpu(struct thread_driver *self, const struct thread *thread)
{
    atomic_int *noted = &self->last_cpu[thread->index];
    int cpu = sched_getcpu();
    if (cpu != atomic_load_explicit(noted, memory_order_relaxed))
        atomic_store_explicit(noted, cpu, memory_order_relaxed);
    return cpu;
}

/* With more threads than CPUs, or beside other busy programs, the thread that this one waits
 * for may need this very CPU. */
static bool may_spin(const struct thread_driver *self, uint32_t threads, int cpu)
{
    if (threads > self->cpus)
        return false;
    uint32_t here = 0;
    for (uint32_t i = 0; cpu >= 0 && i < threads; i++)
        here += atomic_load_explicit(&self->last_cpu[i], memory_order_relaxed) == cpu;
    return here <= 1;
}

/* An idle thread sleeps and never yields. On a busy machine a yield costs a whole time slice,
 * while a sleeper is run as soon as it is woken. */
static void take_turns(struct driver *driver, struct thread *thread)
{
    struct thread_driver *self = self_of(driver);
    struct engine *engine = self->engine;
    struct segment *segment = &engine->workers->segment;
    struct inbox *inbox = inbox_of(&segment->inboxes, worker_id(thread->workers));
    uint32_t threads = thread_pool_size(thread->pool);
    /* Nothing wakes the thread that listens to other processes. */
    bool listens = thread->index == 0 && engine->ranks->count > 1;
    int64_t longest_nap = listens ? SHORTEST_NAP : LONGEST_NAP;
    for (uint32_t i = 0; i < thread->worker_count; i++)
        pacing_begin(thread_serve(thread, &thread->workers[i]));
    const int64_t *clock = &thread->workers->pacing.clock;
    bool slept = false;
    for (int64_t moved_at = *clock; !segment_is_stopped(segment);) {
        int cpu = note_cpu(self, thread);
        bool moved = take_turn_each(engine, thread, slept);
        moved_at = moved ? *clock : moved_at;
        int64_t still = *clock - moved_at;
        slept = !moved && (still >= SPIN || !may_spin(self, threads, cpu));
        if (slept)
            inbox_sleep(inbox, weft_time_min(SHORTEST_NAP + still, longest_nap));
    }
}

struct driver *thread_driver_new(struct pool *pool, struct engine *engine, uint32_t threads,
                                 uint32_t cpus)
{
    struct thread_driver *self =
        pool_isolated(pool, 1, sizeof *self + threads * sizeof *self->last_cpu);
    self->table =
        (struct driver){.take_turns = take_turns, .clock = wall_clock, .post = post, .wake = wake};
    self->engine = engine;
    self->cpus = cpus;
    return &self->table;
}
