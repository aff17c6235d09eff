#include "kernel/run/crew.h"

#include "kernel/run/job.h"
#include "kernel/run/pace.h"
#include "kernel/run/pin.h"
#include "kernel/run/schedule.h"
#include "kernel/run/turn.h"

#include <locale.h>
#include <signal.h>

enum {
    SPIN = 100 * MICROSECOND,
    SHORTEST_NAP = 50 * MICROSECOND,
    LONGEST_NAP = MILLISECOND,
    SIGNAL_STACK_BYTES = 64 << 10
};

struct hand {
    struct crew *crew;
    struct worker *worker;
    pthread_t thread;
    /* The same, set by the thread itself while it works; for crew_current. */
    _Atomic pthread_t working;
};

struct crew {
    struct hand *hands;
    worker_job *job;
    locale_t locale;
    struct pins *pins;
};

void crew_open(struct engine *engine)
{
    struct crew *crew = engine->crew = pool_zeroed(&engine->pool, 1, sizeof *crew);
    crew->locale = uselocale((locale_t)0);
    struct hand *hands = pool_zeroed(&engine->pool, engine->local_workers, sizeof *hands);
    for (uint32_t i = 0; i < engine->local_workers; i++) {
        hands[i].crew = crew;
        hands[i].worker = &engine->workers[i];
    }
    crew->hands = hands;
    if (engine->plan->pin && !engine->schedule)
        crew->pins = pins_open(&engine->hooks->warnings);
    pin_thread(crew->pins, engine->first_worker);
}

void crew_close(struct engine *engine)
{
    if (engine->crew)
        pins_close(engine->crew->pins);
}

/* `working` is read by this thread's signal handler, so relaxed is enough. */
static void work(struct hand *hand, worker_job *job)
{
    struct worker *worker = hand->worker;
    atomic_store_explicit(&hand->working, pthread_self(), memory_order_relaxed);
    if (setjmp(worker->escape.to) == 0) {
        job(worker);
        channel_flush(worker);
    } else {
        stop_leg(worker->engine);
    }
    worker->inside = NULL;
    atomic_store_explicit(&hand->working, 0, memory_order_relaxed);
}

const struct worker *crew_current(const struct engine *engine)
{
    const struct crew *crew = engine->crew;
    for (uint32_t i = 0; crew && crew->hands && i < engine->local_workers; i++)
        if (atomic_load_explicit(&crew->hands[i].working, memory_order_relaxed) == pthread_self())
            return crew->hands[i].worker;
    return NULL;
}

/* The spare stack lets a handler report a plugin that overflows the real one. */
static void *thread_main(void *argument)
{
    struct hand *hand = argument;
    char signal_stack[SIGNAL_STACK_BYTES];
    stack_t before;
    sigaltstack(&(stack_t){.ss_sp = signal_stack, .ss_size = sizeof signal_stack}, &before);
    uselocale(hand->crew->locale);
    pin_thread(hand->crew->pins, hand->worker->view.id);
    work(hand, hand->crew->job);
    sigaltstack(&before, NULL);
    return NULL;
}

static bool has_failed(const struct engine *engine)
{
    return engine->escape.error.status != WEFT_OK;
}

static void adopt_error(struct engine *engine, const struct worker *worker)
{
    if (!has_failed(engine) && worker->escape.error.status != WEFT_OK)
        engine->escape.error = worker->escape.error;
}

void crew_run_here(struct engine *engine, worker_job *job)
{
    for (uint32_t i = 0; i < engine->local_workers && !has_failed(engine); i++) {
        work(&engine->crew->hands[i], job);
        adopt_error(engine, &engine->workers[i]);
    }
}

void crew_run(struct engine *engine, worker_job *job)
{
    if (engine->schedule || has_failed(engine)) {
        crew_run_here(engine, job);
        return;
    }
    struct crew *crew = engine->crew;
    crew->job = job;
    uint32_t started = 1;
    int problem = 0;
    while (!problem && started < engine->local_workers) {
        struct hand *hand = &crew->hands[started];
        problem = pthread_create(&hand->thread, NULL, thread_main, hand);
        started += !problem;
    }
    if (problem)
        stop_leg(engine);
    else
        work(crew->hands, job);
    for (uint32_t i = 1; i < started; i++)
        pthread_join(crew->hands[i].thread, NULL);
    if (problem)
        run_failed(&engine->escape.error, "cannot start a thread for worker %u of %u: %s", started,
                   engine->local_workers, strerror(problem));
    for (uint32_t i = 0; i < started; i++)
        adopt_error(engine, &engine->workers[i]);
}

/* Relaxed: see stop_leg. */
static bool is_stopped(const struct engine *engine)
{
    return atomic_load_explicit(&engine->stop, memory_order_relaxed);
}

/* The one place where a worker waits. With more workers than CPUs, the one it waits for
 * may need this CPU, so it does not spin. It sleeps and never yields: on a busy machine
 * a yield costs a whole time slice, while a sleeper is run as soon as it is woken. */
static void take_turns(struct worker *worker)
{
    struct engine *engine = worker->engine;
    int64_t spin = engine->local_workers > engine->plan->cpus ? 0 : SPIN;
    /* Nothing wakes the worker that listens to other processes. */
    bool listens = worker == engine->workers && job_processes(engine) > 1;
    int64_t longest_nap = listens ? SHORTEST_NAP : LONGEST_NAP;
    turns_begin(worker);
    for (int64_t moved_at = worker->turn_clock; !is_stopped(engine);) {
        bool moved = take_turn(worker).moved;
        moved_at = moved ? worker->turn_clock : moved_at;
        int64_t still = worker->turn_clock - moved_at;
        if (!moved && still >= spin) {
            inbox_sleep(&worker->inbox, weft_time_min(SHORTEST_NAP + still, longest_nap));
            pace_after_step(worker, 0); /* or the sleep would count as the next batch */
        }
    }
}

static void take_scheduled_turn(struct worker *worker)
{
    schedule_turn(worker->engine->schedule, worker);
}

void crew_run_leg(struct engine *engine)
{
    if (!engine->schedule) {
        crew_run(engine, take_turns);
        return;
    }
    crew_run_here(engine, turns_begin);
    schedule_begin(engine->schedule);
    while (!is_stopped(engine) && !has_failed(engine)) {
        uint32_t next = schedule_next(engine->schedule);
        work(&engine->crew->hands[next], take_scheduled_turn);
        adopt_error(engine, &engine->workers[next]);
    }
    schedule_end(engine->schedule);
}
