/* The threads that run this process's workers. The first is the calling thread.
 *
 * No turn blocks, so where workers outnumber threads, each thread serves several in turn. That
 * costs far less than the system's switching between threads. The threads last as long as the
 * workers, so that each stays near the memory that it touched first. */
#ifndef KERNEL_RUN_THREAD_POOL_H
#define KERNEL_RUN_THREAD_POOL_H

#include "kernel/worker/worker_set.h"

#include <pthread.h>
#include <semaphore.h>

struct thread {
    _Alignas(2 * CACHE_LINE) struct thread_pool *pool;
    uint32_t index;
    struct worker *workers; /* those that it serves */
    uint32_t worker_count;
    struct abort_context *abort;
    pthread_t handle;
    atomic_int system_id; /* its TID, or 0 until it has started; a hint, so relaxed */
    sem_t called;         /* to the pool's task */
    /* For thread_pool_current_worker. Only this thread's signal handler acts on them, so relaxed.
     */
    _Atomic pthread_t working;
    _Atomic(struct worker *) current;
};

typedef void thread_task(struct thread *thread, void *context);
typedef void worker_job(struct worker *worker, void *context);

struct thread_pool *thread_pool_new(struct worker_set *workers, const struct thread_spec *spec);
/* It accepts NULL. */
void thread_pool_close(struct thread_pool *pool);
uint32_t thread_pool_size(const struct thread_pool *pool);
const struct thread *thread_pool_at(const struct thread_pool *pool, uint32_t index);

/* Every thread runs the task. If one aborts, the segment is stopped and its error becomes the
 * calling thread's. Once there is an error, this and the next two do nothing. */
void thread_pool_run(struct thread_pool *pool, thread_task *task, void *context);
/* Every worker does the job on its own thread, and flushes its channels. */
void thread_pool_each_worker(struct thread_pool *pool, worker_job *job, void *context);
/* The same on the calling thread, one worker after another. */
void thread_pool_each_worker_here(struct thread_pool *pool, worker_job *job, void *context);

/* The worker that the calling thread is running, or NULL. Safe in a signal handler. */
const struct worker *thread_pool_current_worker(const struct thread_pool *pool);

/* A task calls this before it touches a worker. */
static inline struct worker *thread_serve(struct thread *thread, struct worker *worker)
{
    atomic_store_explicit(&thread->current, worker, memory_order_relaxed);
    worker->executor.pool.abort = thread->abort;
    return worker;
}

#endif
