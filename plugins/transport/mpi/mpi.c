/* Processes that reach each other through MPI.
 *
 * Messages for one process are packed into batches, and a few batches at a time are on
 * their way. They go in synchronous mode, which completes only when the receiver has
 * taken the batch. So a slow process holds at most WINDOW batches from each peer, and
 * a sender's queue for it grows only until that reports congestion.
 *
 * MPI keeps the order of one sender's messages, and matches receives in the order they
 * were posted. Reading the ring of receives in that order therefore keeps each pair's.
 * MPI's default error handler ends the job, so no call's result needs a look. */
#include "start.h"

#include <limits.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <weft/transport.h>

enum {
    LARGEST_BATCH = (1 << 20) + 8, /* one message of the largest size */
    FULL_BATCH = 64 << 10,
    WINDOW = 8,
    RECEIVES = 16,
    CONGESTED_BYTES = 2 << 20,
    EAGER_TESTS = 200 /* before a wait begins to sleep */
};

/* Each message in it is a 64-bit size, then its bytes, padded to 8. */
struct batch {
    struct batch *next;
    MPI_Request request;
    size_t used;
    size_t capacity;
    _Alignas(8) unsigned char bytes[];
};

struct peer {
    struct batch *oldest;
    struct batch *unsent; /* the first that is not on its way */
    struct batch *newest;
    unsigned on_the_way;
};

struct job {
    MPI_Comm world;
    bool started_mpi;
    int processes;
    struct peer *peers;
    int *busy; /* the peers that have batches */
    int busy_count;
    size_t queued_bytes;
    unsigned char *received; /* RECEIVES batches */
    MPI_Request receives[RECEIVES];
    unsigned next_receive;
    int *sizes; /* these two are for gather */
    int *offsets;
};

static _Noreturn void abort_job(const struct job *job, const char *reason)
{
    fprintf(stderr, "weft: mpi: %s\n", reason);
    MPI_Abort(job->world, 1);
    abort();
}

static void *allocate(const struct job *job, size_t size)
{
    void *memory = malloc(size);
    if (!memory)
        abort_job(job, "out of memory");
    return memory;
}

static size_t padded(size_t size)
{
    return (size + 7) & ~(size_t)7;
}

static void post_receive(struct job *job, unsigned slot)
{
    MPI_Irecv(job->received + (size_t)slot * LARGEST_BATCH, LARGEST_BATCH, MPI_BYTE, MPI_ANY_SOURCE,
              0, job->world, &job->receives[slot]);
}

static void *open_job(weft_setup *setup, uint32_t *rank, uint32_t *processes)
{
    struct job *job = weft_setup_alloc(setup, 1, sizeof *job);
    if (!start_mpi(setup, &job->started_mpi))
        return NULL;
    int own = 0;
    MPI_Comm_dup(MPI_COMM_WORLD, &job->world);
    MPI_Comm_set_errhandler(job->world, MPI_ERRORS_ARE_FATAL);
    MPI_Comm_rank(job->world, &own);
    MPI_Comm_size(job->world, &job->processes);
    *rank = (uint32_t)own;
    *processes = (uint32_t)job->processes;
    job->peers = weft_setup_alloc(setup, *processes, sizeof *job->peers);
    job->busy = weft_setup_alloc(setup, *processes, sizeof(int));
    job->sizes = weft_setup_alloc(setup, *processes, sizeof(int));
    job->offsets = weft_setup_alloc(setup, *processes, sizeof(int));
    /* Most of this is never touched, so it is not counted against the memory limit. */
    job->received = allocate(job, (size_t)RECEIVES * LARGEST_BATCH);
    for (unsigned slot = 0; slot < RECEIVES; slot++)
        post_receive(job, slot);
    return job;
}

/* ---- Sending ---- */

/* A queue's first batch starts small, and batches behind it are full-sized. */
static struct batch *add_batch(struct job *job, uint32_t to, size_t bytes)
{
    struct peer *peer = &job->peers[to];
    size_t capacity = peer->unsent ? FULL_BATCH : FULL_BATCH / 4;
    capacity = bytes > capacity ? bytes : capacity;
    struct batch *batch = allocate(job, sizeof *batch + capacity);
    *batch = (struct batch){.capacity = capacity};
    if (!peer->oldest)
        job->busy[job->busy_count++] = (int)to;
    *(peer->oldest ? &peer->newest->next : &peer->oldest) = batch;
    peer->newest = batch;
    peer->unsent = peer->unsent ? peer->unsent : batch;
    return batch;
}

static void send_message(void *self, uint32_t to, const void *data, size_t size)
{
    struct job *job = self;
    const struct peer *peer = &job->peers[to];
    uint64_t head = size;
    size_t bytes = sizeof head + padded(size);
    struct batch *batch = peer->newest;
    if (!peer->unsent || batch->capacity - batch->used < bytes)
        batch = add_batch(job, to, bytes);
    memset(batch->bytes + batch->used + bytes - 8, 0, 8);
    memcpy(batch->bytes + batch->used, &head, sizeof head);
    memcpy(batch->bytes + batch->used + sizeof head, data, size);
    batch->used += bytes;
    job->queued_bytes += bytes;
}

static bool is_done(MPI_Request *request, MPI_Status *status)
{
    int done = 0;
    MPI_Test(request, &done, status);
    return done;
}

static void move_peer(struct job *job, int to)
{
    struct peer *peer = &job->peers[to];
    while (peer->on_the_way && is_done(&peer->oldest->request, MPI_STATUS_IGNORE)) {
        struct batch *taken = peer->oldest;
        peer->oldest = taken->next;
        peer->on_the_way--;
        job->queued_bytes -= taken->used;
        free(taken);
    }
    for (; peer->unsent && peer->on_the_way < WINDOW; peer->unsent = peer->unsent->next) {
        struct batch *batch = peer->unsent;
        MPI_Issend(batch->bytes, (int)batch->used, MPI_BYTE, to, 0, job->world, &batch->request);
        peer->on_the_way++;
    }
}

static void move_sends(struct job *job)
{
    for (int i = job->busy_count; i-- > 0;) {
        move_peer(job, job->busy[i]);
        if (!job->peers[job->busy[i]].oldest)
            job->busy[i] = job->busy[--job->busy_count];
    }
}

/* ---- Receiving ---- */

static bool poll_job(void *self, weft_deliver *deliver, void *context)
{
    struct job *job = self;
    move_sends(job);
    MPI_Status status;
    for (int taken = 0; taken < RECEIVES && is_done(&job->receives[job->next_receive], &status);
         taken++) {
        int bytes = 0;
        MPI_Get_count(&status, MPI_BYTE, &bytes);
        const unsigned char *at = job->received + (size_t)job->next_receive * LARGEST_BATCH;
        for (const unsigned char *end = at + bytes; at < end;) {
            uint64_t size = 0;
            memcpy(&size, at, sizeof size);
            deliver(context, (uint32_t)status.MPI_SOURCE, at + sizeof size, size);
            at += sizeof size + padded(size);
        }
        post_receive(job, job->next_receive);
        job->next_receive = (job->next_receive + 1) % RECEIVES;
    }
    return job->queued_bytes > CONGESTED_BYTES;
}

/* ---- Together ---- */

/* MPI's own wait would spin, and starve a peer that shares this core. */
static void pause_after(int *tests)
{
    if (*tests < EAGER_TESTS)
        ++*tests;
    else
        nanosleep(&(struct timespec){.tv_nsec = 20000}, NULL);
}

static void await(struct job *job, MPI_Request *request)
{
    for (int tests = 0; !is_done(request, MPI_STATUS_IGNORE); pause_after(&tests))
        move_sends(job);
}

static void gather(void *self, const void *data, size_t size, weft_deliver *deliver, void *context)
{
    struct job *job = self;
    int own = size > INT_MAX ? INT_MAX : (int)size;
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Iallgather(&own, 1, MPI_INT, job->sizes, 1, MPI_INT, job->world, &request);
    await(job, &request);
    size_t total = 0;
    for (int i = 0; i < job->processes; i++) {
        job->offsets[i] = (int)total;
        total += padded((size_t)job->sizes[i]);
        if (total > INT_MAX)
            abort_job(job, "more than 2 GiB cannot be gathered at once");
    }
    unsigned char *all = allocate(job, total + 1);
    MPI_Iallgatherv(data, own, MPI_BYTE, all, job->sizes, job->offsets, MPI_BYTE, job->world,
                    &request);
    await(job, &request);
    for (int i = 0; i < job->processes; i++)
        deliver(context, (uint32_t)i, all + job->offsets[i], (size_t)job->sizes[i]);
    free(all);
}

static void close_job(void *self)
{
    struct job *job = self;
    for (int tests = 0; job->busy_count; pause_after(&tests))
        move_sends(job);
    for (unsigned slot = 0; slot < RECEIVES; slot++)
        MPI_Cancel(&job->receives[slot]);
    for (unsigned slot = 0; slot < RECEIVES; slot++)
        await(job, &job->receives[slot]);
    free(job->received);
    MPI_Comm_free(&job->world);
    if (job->started_mpi)
        finalize_mpi_at_exit();
}

static const weft_transport mpi = {
    .open = open_job,
    .send = send_message,
    .poll = poll_job,
    .gather = gather,
    .close = close_job,
};

WEFT_PLUGIN = {WEFT_TRANSPORT(mpi), .name = "mpi",
               .summary = "several processes, on one machine or many, started by an MPI launcher"};
