/* Starts the threads at the first task, and hands each task out through semaphores. */
#include "kernel/run/thread_pool.h"

#include <locale.h>
#include <signal.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { SIGNAL_STACK_BYTES = 64 << 10 };

struct thread_pool {
    struct worker_set *workers;
    struct thread_spec spec;
    struct thread *threads;
    uint32_t count;
    uint32_t started; /* the calling thread included */
    sem_t done;
    thread_task *task; /* NULL to end the threads */
    void *context;
    locale_t locale;
};

static void prepare_thread(struct thread *thread)
{
    const struct thread_pool *pool = thread->pool;
    atomic_store_explicit(&thread->system_id, (int)syscall(SYS_gettid), memory_order_relaxed);
    if (pool->spec.prepare)
        pool->spec.prepare(pool->spec.context, thread->index, pool->count);
}

struct thread_pool *thread_pool_new(struct worker_set *workers, const struct thread_spec *spec)
{
    struct pool *memory = &workers->pool;
    struct thread_pool *pool = pool_isolated(memory, 1, sizeof *pool);
    *pool = (struct thread_pool){
        .workers = workers,
        .spec = *spec,
        .count = workers->count < spec->most ? workers->count : spec->most,
        .started = 1,
        .locale = uselocale((locale_t)0),
    };
    pool->threads = pool_isolated(memory, pool->count, sizeof(struct thread));
    for (uint32_t i = 0, first = 0; i < pool->count; i++) {
        struct thread *thread = &pool->threads[i];
        thread->pool = pool;
        thread->index = i;
        thread->workers = &workers->items[first];
        thread->worker_count = (i + 1) * workers->count / pool->count - first;
        thread->abort = i ? pool_zeroed(memory, 1, sizeof *thread->abort) : memory->abort;
        inboxes_share_thread(&workers->segment.inboxes.items[first], thread->worker_count);
        first += thread->worker_count;
    }
    for (uint32_t i = 0; i < workers->count; i++)
        inbox_widen(&workers->segment.inboxes.items[i], pool->count);
    sem_init(&pool->done, 0, 0);
    prepare_thread(pool->threads);
    return pool;
}

void thread_pool_close(struct thread_pool *pool)
{
    if (!pool)
        return;
    pool->task = NULL;
    for (uint32_t i = 1; i < pool->started; i++)
        sem_post(&pool->threads[i].called);
    for (uint32_t i = 1; i < pool->started; i++) {
        pthread_join(pool->threads[i].handle, NULL);
        sem_destroy(&pool->threads[i].called);
    }
    sem_destroy(&pool->done);
}

uint32_t thread_pool_size(const struct thread_pool *pool)
{
    return pool->count;
}

const struct thread *thread_pool_at(const struct thread_pool *pool, uint32_t index)
{
    return &pool->threads[index];
}

static void call_task(void *argument)
{
    struct thread *thread = argument;
    thread->pool->task(thread, thread->pool->context);
}

static void work(struct thread *thread)
{
    atomic_store_explicit(&thread->working, pthread_self(), memory_order_relaxed);
    if (!abort_catch(thread->abort, call_task, thread))
        segment_stop(&thread->pool->workers->segment);
    atomic_store_explicit(&thread->current, NULL, memory_order_relaxed);
    atomic_store_explicit(&thread->working, 0, memory_order_relaxed);
}

const struct worker *thread_pool_current_worker(const struct thread_pool *pool)
{
    for (uint32_t i = 0; pool && i < pool->count; i++)
        if (atomic_load_explicit(&pool->threads[i].working, memory_order_relaxed) == pthread_self())
            return atomic_load_explicit(&pool->threads[i].current, memory_order_relaxed);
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
    struct thread *thread = argument;
    struct thread_pool *pool = thread->pool;
    char signal_stack[SIGNAL_STACK_BYTES];
    stack_t before;
    sigaltstack(&(stack_t){.ss_sp = signal_stack, .ss_size = sizeof signal_stack}, &before);
    uselocale(pool->locale);
    prepare_thread(thread);
    for (await(&thread->called); pool->task; await(&thread->called)) {
        work(thread);
        sem_post(&pool->done);
    }
    sigaltstack(&before, NULL);
    return NULL;
}

static bool start_threads(struct thread_pool *pool)
{
    for (; pool->started < pool->count; pool->started++) {
        struct thread *thread = &pool->threads[pool->started];
        sem_init(&thread->called, 0, 0);
        int problem = pthread_create(&thread->handle, NULL, thread_main, thread);
        if (problem) {
            sem_destroy(&thread->called);
            return run_failed(&pool->threads->abort->error, "cannot start thread %u of %u: %s",
                              pool->started + 1, pool->count, strerror(problem));
        }
    }
    return true;
}

/* The semaphores order all that one task leaves for the next. */
static void run_on_first(struct thread_pool *pool, uint32_t count, thread_task *task, void *context)
{
    struct abort_context *callers = pool->threads->abort;
    if (has_failed(callers) || !start_threads(pool))
        return;
    pool->task = task;
    pool->context = context;
    for (uint32_t i = 1; i < count; i++)
        sem_post(&pool->threads[i].called);
    work(pool->threads);
    for (uint32_t i = 1; i < count; i++)
        await(&pool->done);
    for (uint32_t i = 1; i < count && !has_failed(callers); i++)
        if (has_failed(pool->threads[i].abort))
            callers->error = pool->threads[i].abort->error;
}

void thread_pool_run(struct thread_pool *pool, thread_task *task, void *context)
{
    run_on_first(pool, pool->count, task, context);
}

struct job_call {
    worker_job *job;
    void *context;
    bool all_workers; /* in place of the thread's own */
};

static void do_job(struct thread *thread, void *context)
{
    const struct job_call *call = context;
    uint32_t count = call->all_workers ? thread->pool->workers->count : thread->worker_count;
    for (uint32_t i = 0; i < count; i++) {
        struct worker *worker = thread_serve(thread, &thread->workers[i]);
        call->job(worker, call->context);
        channels_flush(&worker->channels);
    }
}

void thread_pool_each_worker(struct thread_pool *pool, worker_job *job, void *context)
{
    run_on_first(pool, pool->count, do_job, &(struct job_call){job, context, false});
}

void thread_pool_each_worker_here(struct thread_pool *pool, worker_job *job, void *context)
{
    run_on_first(pool, 1, do_job, &(struct job_call){job, context, true});
}
