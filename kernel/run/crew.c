#include "kernel/run/crew.h"

#include "kernel/run/job.h"
#include "kernel/run/pin.h"
#include "kernel/run/schedule.h"
#include "kernel/worker/pace.h"
#include "kernel/worker/turn.h"

#include <locale.h>
#include <sched.h>
#include <semaphore.h>
#include <signal.h>

enum {
    SPIN = 100 * MICROSECOND,
    SHORTEST_NAP = 50 * MICROSECOND,
    LONGEST_NAP = MILLISECOND,
    SIGNAL_STACK_BYTES = 64 << 10
};

/* A thread, and the workers that it serves. */
struct hand {
    _Alignas(CACHE_LINE) struct engine *engine;
    struct worker *workers;
    uint32_t count;
    pthread_t thread;
    sem_t called; /* to the crew's task */
    /* For crew_current, in this thread's signal handler, so relaxed is enough. */
    _Atomic pthread_t working;
    _Atomic(struct worker *) current;
};

typedef void hand_job(struct hand *hand);

struct crew {
    struct hand *hands;
    uint32_t count;
    atomic_int *cpus; /* by hand: where it last ran. A hint, so relaxed. */
    uint32_t started; /* hands with a thread, the calling one included */
    sem_t done;
    hand_job *task; /* NULL to end the threads */
    worker_job *job;
    locale_t locale;
    struct pins *pins;
};

static void pin(const struct hand *hand)
{
    const struct crew *crew = hand->engine->crew;
    pin_thread(crew->pins, job_rank(hand->engine) * crew->count + (unsigned)(hand - crew->hands));
}

static void join_inboxes(const struct hand *hand, uint32_t threads)
{
    for (uint32_t i = 0; i < hand->count; i++) {
        struct inbox *inbox = &hand->workers[i].inbox;
        inbox_widen(inbox, threads);
        inbox->bell = &hand->workers->inbox;
        inbox->sibling = i + 1 < hand->count ? &hand->workers[i + 1].inbox : NULL;
    }
}

void crew_open(struct engine *engine)
{
    struct crew *crew = pool_zeroed(&engine->pool, 1, sizeof *crew);
    uint32_t workers = engine->local_workers;
    uint32_t most = engine->plan->schedule.enabled ? 1 : engine->plan->max_threads;
    crew->count = workers < most ? workers : most;
    crew->locale = uselocale((locale_t)0);
    crew->hands = pool_zeroed(&engine->pool, crew->count, sizeof(struct hand));
    crew->cpus = pool_zeroed(&engine->pool, crew->count, sizeof *crew->cpus);
    for (uint32_t i = 0, first = 0; i < crew->count; i++) {
        struct hand *hand = &crew->hands[i];
        hand->engine = engine;
        hand->workers = &engine->workers[first];
        hand->count = (i + 1) * workers / crew->count - first;
        first += hand->count;
        join_inboxes(hand, crew->count);
    }
    crew->started = 1;
    sem_init(&crew->done, 0, 0);
    engine->crew = crew;
    if (engine->plan->pin && !engine->plan->schedule.enabled)
        crew->pins = pins_open(&engine->hooks->warnings);
    pin(crew->hands);
}

void crew_close(struct engine *engine)
{
    struct crew *crew = engine->crew;
    if (!crew)
        return;
    crew->task = NULL;
    for (uint32_t i = 1; i < crew->started; i++)
        sem_post(&crew->hands[i].called);
    for (uint32_t i = 1; i < crew->started; i++) {
        pthread_join(crew->hands[i].thread, NULL);
        sem_destroy(&crew->hands[i].called);
    }
    sem_destroy(&crew->done);
    pins_close(crew->pins);
}

/* Whichever worker escapes, the thread comes back here and the leg is stopped. */
static void work(struct hand *hand, hand_job *task)
{
    jmp_buf landing;
    for (uint32_t i = 0; i < hand->count; i++)
        hand->workers[i].escape.to = &landing;
    atomic_store_explicit(&hand->working, pthread_self(), memory_order_relaxed);
    if (setjmp(landing) == 0)
        task(hand);
    else
        stop_leg(hand->engine);
    for (uint32_t i = 0; i < hand->count; i++)
        hand->workers[i].escape.to = NULL;
    atomic_store_explicit(&hand->current, NULL, memory_order_relaxed);
    atomic_store_explicit(&hand->working, 0, memory_order_relaxed);
}

static struct worker *serve(struct hand *hand, uint32_t index)
{
    atomic_store_explicit(&hand->current, &hand->workers[index], memory_order_relaxed);
    return &hand->workers[index];
}

const struct worker *crew_current(const struct engine *engine)
{
    const struct crew *crew = engine->crew;
    for (uint32_t i = 0; crew && i < crew->count; i++)
        if (atomic_load_explicit(&crew->hands[i].working, memory_order_relaxed) == pthread_self())
            return atomic_load_explicit(&crew->hands[i].current, memory_order_relaxed);
    return NULL;
}

/* A signal's handler may cut the wait short. */
static void await(sem_t *semaphore)
{
    while (sem_wait(semaphore) != 0)
        continue;
}

/* The spare stack lets a handler report a plugin that overflows the real one. */
static void *thread_main(void *argument)
{
    struct hand *hand = argument;
    char signal_stack[SIGNAL_STACK_BYTES];
    stack_t before;
    sigaltstack(&(stack_t){.ss_sp = signal_stack, .ss_size = sizeof signal_stack}, &before);
    struct crew *crew = hand->engine->crew;
    uselocale(crew->locale);
    pin(hand);
    for (await(&hand->called); crew->task; await(&hand->called)) {
        work(hand, crew->task);
        sem_post(&crew->done);
    }
    sigaltstack(&before, NULL);
    return NULL;
}

static bool has_failed(const struct engine *engine)
{
    return engine->escape.error.status != WEFT_OK;
}

static void adopt_errors(struct engine *engine)
{
    for (uint32_t i = 0; i < engine->local_workers && !has_failed(engine); i++)
        if (engine->workers[i].escape.error.status != WEFT_OK)
            engine->escape.error = engine->workers[i].escape.error;
}

static void start_threads(struct engine *engine)
{
    struct crew *crew = engine->crew;
    for (; crew->started < crew->count; crew->started++) {
        struct hand *hand = &crew->hands[crew->started];
        sem_init(&hand->called, 0, 0);
        int problem = pthread_create(&hand->thread, NULL, thread_main, hand);
        if (problem) {
            sem_destroy(&hand->called);
            run_failed(&engine->escape.error, "cannot start thread %u of %u: %s", crew->started + 1,
                       crew->count, strerror(problem));
            return;
        }
    }
}

/* The semaphores order all that one task leaves for the next. */
static void run_on_threads(struct engine *engine, hand_job *task)
{
    struct crew *crew = engine->crew;
    if (!has_failed(engine))
        start_threads(engine);
    if (has_failed(engine))
        return;
    crew->task = task;
    for (uint32_t i = 1; i < crew->count; i++)
        sem_post(&crew->hands[i].called);
    work(crew->hands, task);
    for (uint32_t i = 1; i < crew->count; i++)
        await(&crew->done);
    adopt_errors(engine);
}

static void do_job(struct hand *hand)
{
    for (uint32_t i = 0; i < hand->count; i++) {
        struct worker *worker = serve(hand, i);
        hand->engine->crew->job(worker);
        worker->inside = NULL;
        channel_flush(worker);
    }
}

void crew_run(struct engine *engine, worker_job *job)
{
    engine->crew->job = job;
    run_on_threads(engine, do_job);
}

void crew_run_here(struct engine *engine, worker_job *job)
{
    engine->crew->job = job;
    for (uint32_t i = 0; i < engine->crew->count && !has_failed(engine); i++) {
        work(&engine->crew->hands[i], do_job);
        adopt_errors(engine);
    }
}

/* Relaxed: see stop_leg. */
static bool is_stopped(const struct engine *engine)
{
    return atomic_load_explicit(&engine->stop, memory_order_relaxed);
}

/* Time spent asleep or on another worker counts as idle, not as the next batch. */
static bool take_turn_each(struct hand *hand, bool slept)
{
    bool moved = false;
    for (uint32_t i = 0; i < hand->count; i++) {
        struct worker *worker = serve(hand, i);
        if (slept || hand->count > 1)
            pace_after_pause(worker);
        moved |= take_turn(worker).moved;
    }
    return moved;
}

/* Stored only on a change, to keep the line shared. */
static int note_cpu(const struct hand *hand)
{
    const struct crew *crew = hand->engine->crew;
    atomic_int *noted = &crew->cpus[hand - crew->hands];
    int cpu = sched_getcpu();
    if (cpu != atomic_load_explicit(noted, memory_order_relaxed))
        atomic_store_explicit(noted, cpu, memory_order_relaxed);
    return cpu;
}

/* With more threads than CPUs, or beside other busy programs, the thread that this one waits
 * for may need this very CPU. */
static bool may_spin(const struct engine *engine, int cpu)
{
    const struct crew *crew = engine->crew;
    if (crew->count > engine->plan->cpus)
        return false;
    uint32_t here = 0;
    for (uint32_t i = 0; cpu >= 0 && i < crew->count; i++)
        here += atomic_load_explicit(&crew->cpus[i], memory_order_relaxed) == cpu;
    return here <= 1;
}

/* The one place where a thread waits. It sleeps and never yields: on a busy machine
 * a yield costs a whole time slice, while a sleeper is run as soon as it is woken. */
static void take_turns(struct hand *hand)
{
    struct engine *engine = hand->engine;
    /* Nothing wakes the thread that listens to other processes. */
    bool listens = hand->workers == engine->workers && job_processes(engine) > 1;
    int64_t longest_nap = listens ? SHORTEST_NAP : LONGEST_NAP;
    for (uint32_t i = 0; i < hand->count; i++)
        turns_begin(serve(hand, i));
    bool slept = false;
    for (int64_t moved_at = hand->workers->turn_clock; !is_stopped(engine);) {
        int cpu = note_cpu(hand);
        bool moved = take_turn_each(hand, slept);
        moved_at = moved ? hand->workers->turn_clock : moved_at;
        int64_t still = hand->workers->turn_clock - moved_at;
        slept = !moved && (still >= SPIN || !may_spin(engine, cpu));
        if (slept)
            inbox_sleep(&hand->workers->inbox, weft_time_min(SHORTEST_NAP + still, longest_nap));
    }
}

static void take_scheduled_turns(struct hand *hand)
{
    struct schedule *schedule = hand->engine->schedule;
    for (uint32_t i = 0; i < hand->count; i++)
        turns_begin(serve(hand, i));
    schedule_begin(schedule);
    while (!is_stopped(hand->engine))
        schedule_turn(schedule, serve(hand, schedule_next(schedule)));
}

void crew_run_leg(struct engine *engine)
{
    run_on_threads(engine, engine->schedule ? take_scheduled_turns : take_turns);
    if (engine->schedule)
        schedule_end(engine->schedule);
}
