#include "kernel/run/job.h"

#include "host/setup/setup.h"
#include "kernel/worker/turn.h"

/* A message is a parcel from `from` on, or nothing at all, which ends the leg. */
enum { ENVELOPE = offsetof(struct parcel, bytes) - offsetof(struct parcel, from) };

struct job {
    const weft_transport *transport;
    void *self;
    uint32_t rank;
    uint32_t processes;
    bool told_to_stop;
    struct traffic {
        uint64_t sent;
        uint64_t received;
    } traffic;
    struct pool pool;
    struct escape escape; /* nothing may jump across the transport */
    struct inbox outbound;
};

void job_open(struct engine *engine)
{
    struct job *job = pool_zeroed(&engine->pool, 1, sizeof *job);
    job->transport = &engine->plan->transport->transport;
    job->pool = (struct pool){.budget = &engine->budget, .escape = &job->escape};
    inbox_widen(&job->outbound, engine->plan->workers);
    struct setup setup;
    setup_begin(&setup, engine, engine->plan->transport);
    job->self = job->transport->open(&setup.view, &job->rank, &job->processes);
    if (job->rank >= job->processes)
        weft_refuse(&setup.view, "it gave rank %u of %u", job->rank, job->processes);
    if (job->processes > 1 &&
        !(job->transport->send && job->transport->poll && job->transport->gather))
        weft_refuse(&setup.view, "it has %u processes, and no way to reach them", job->processes);
    setup_end(&setup);
    engine->job = job;
}

void job_close(struct engine *engine)
{
    struct job *job = engine->job;
    if (!job)
        return;
    parcels_free(&job->pool, inbox_take(&job->outbound));
    if (job->transport->close)
        job->transport->close(job->self);
}

uint32_t job_rank(const struct engine *engine)
{
    return engine->job ? engine->job->rank : 0;
}

uint32_t job_processes(const struct engine *engine)
{
    return engine->job ? engine->job->processes : 1;
}

/* ---- Parcels ---- */

void job_post(struct engine *engine, struct parcel *parcel)
{
    inbox_push(&engine->job->outbound, parcel);
    inbox_wake(&engine->workers[0].inbox);
}

static void take_message(void *context, uint32_t from, const void *data, size_t size)
{
    (void)from;
    struct engine *engine = context;
    struct job *job = engine->job;
    jmp_buf landing;
    job->escape.to = &landing;
    job->traffic.received++;
    if (!size) {
        job->told_to_stop = true;
        stop_leg(engine);
    } else if (setjmp(landing) == 0) {
        struct parcel *parcel = parcel_new(&job->pool, size - ENVELOPE);
        memcpy((char *)parcel + offsetof(struct parcel, from), data, size);
        parcel->capacity = parcel->used;
        inbox_push(&local_worker(engine, parcel->to)->inbox, parcel);
    } else {
        stop_leg(engine);
    }
    job->escape.to = NULL;
}

bool job_exchange(struct engine *engine)
{
    struct job *job = engine->job;
    if (job->processes == 1)
        return false;
    struct traffic before = job->traffic;
    struct parcel *parcels = inbox_take(&job->outbound);
    for (const struct parcel *parcel = parcels; parcel; parcel = parcel->next) {
        job->transport->send(job->self, parcel->to / engine->local_workers,
                             (const char *)parcel + offsetof(struct parcel, from),
                             ENVELOPE + parcel->used);
        job->traffic.sent++;
    }
    parcels_free(&job->pool, parcels);
    bool congested = job->transport->poll(job->self, take_message, engine);
    /* Relaxed: see pace_budget. Stored only on a change, to keep its line shared. */
    if (congested != atomic_load_explicit(&engine->congested, memory_order_relaxed))
        atomic_store_explicit(&engine->congested, congested, memory_order_relaxed);
    return job->traffic.sent != before.sent || job->traffic.received != before.received;
}

void job_end_leg(struct engine *engine)
{
    struct job *job = engine->job;
    for (uint32_t to = 0; to < job->processes && !job->told_to_stop; to++)
        if (to != job->rank) {
            job->transport->send(job->self, to, "", 0);
            job->traffic.sent++;
        }
}

void job_gather(struct engine *engine, const void *data, size_t size, weft_deliver *deliver,
                void *context)
{
    const struct job *job = engine->job;
    if (job && job->processes > 1 && job->transport->gather)
        job->transport->gather(job->self, data, size, deliver, context);
    else
        deliver(context, 0, data, size);
}

static void add_in_flight(void *context, uint32_t from, const void *data, size_t size)
{
    (void)from;
    struct traffic traffic;
    memcpy(&traffic, data, size < sizeof traffic ? size : sizeof traffic);
    *(uint64_t *)context += traffic.sent - traffic.received;
}

/* Nothing new is sent after the first exchange, so equal sums mean an empty network. */
void job_drain(struct engine *engine)
{
    struct job *job = engine->job;
    for (uint64_t in_flight = job->processes > 1; in_flight;) {
        while (job_exchange(engine))
            continue;
        in_flight = 0;
        job_gather(engine, &job->traffic, sizeof job->traffic, add_in_flight, &in_flight);
    }
    job->told_to_stop = false;
}

/* ---- Agreeing ---- */

struct opinion {
    struct standing standing;
    struct error error;
};

static void merge_opinion(void *context, uint32_t from, const void *data, size_t size)
{
    (void)from;
    struct opinion *all = context;
    struct opinion one = {0};
    memcpy(&one, data, size < sizeof one ? size : sizeof one);
    all->standing = (struct standing){
        .published = weft_time_max(all->standing.published, one.standing.published),
        .reached = weft_time_max(all->standing.reached, one.standing.reached),
        .last = weft_time_max(all->standing.last, one.standing.last),
        .pending = all->standing.pending || one.standing.pending,
        .peak_memory = all->standing.peak_memory + one.standing.peak_memory,
        .interrupted = all->standing.interrupted || one.standing.interrupted,
    };
    if (all->error.status == WEFT_OK)
        all->error = one.error;
}

bool job_agree(struct engine *engine, struct standing *standing)
{
    struct opinion mine = {*standing, engine->escape.error};
    if (mine.error.status == WEFT_OK && engine->job)
        mine.error = engine->job->escape.error;
    struct opinion all = {0};
    size_t size = offsetof(struct opinion, error.message) + strlen(mine.error.message);
    job_gather(engine, &mine, size, merge_opinion, &all);
    *standing = all.standing;
    engine->escape.error = all.error;
    return all.error.status == WEFT_OK;
}
