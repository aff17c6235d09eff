#include "kernel/worker/channel.h"

#include "kernel/engine.h"
#include "kernel/run/job.h"
#include "kernel/run/schedule.h"

enum {
    SMALLEST_PARCEL = 512,
    LARGEST_PARCEL = 8192,
    FEW_RECEIVERS = 2,
    OPEN_BYTES = 64 << 10,
    SPARE_BYTES = 256 << 10
};

void channel_open(struct worker *worker)
{
    struct outboxes *out = &worker->outboxes;
    uint32_t workers = worker->view.count;
    out->open = pool_zeroed(&worker->pool, workers, sizeof(struct parcel *));
    out->receivers = pool_alloc(&worker->pool, workers * sizeof *out->receivers);
    uint32_t bytes = LARGEST_PARCEL;
    while (bytes > SMALLEST_PARCEL && bytes * workers > OPEN_BYTES)
        bytes /= 2;
    out->parcel_capacity = bytes - (uint32_t)sizeof(struct parcel);
}

void channel_close(struct worker *worker)
{
    struct outboxes *out = &worker->outboxes;
    for (uint32_t i = 0; i < out->receiver_count; i++)
        parcels_free(&worker->pool, out->open[out->receivers[i]]);
    parcels_free(&worker->pool, out->spare);
    parcels_free(&worker->pool, out->arrived);
    parcels_free(&worker->pool, inbox_take(&worker->inbox));
}

static void post(struct engine *engine, struct parcel *parcel)
{
    if (engine->schedule)
        schedule_post(engine->schedule, parcel);
    else if (is_local(engine, parcel->to))
        inbox_push(&local_worker(engine, parcel->to)->inbox, parcel);
    else
        job_post(engine, parcel);
}

static struct parcel *empty_parcel(struct worker *worker, uint32_t to, size_t bytes)
{
    struct outboxes *out = &worker->outboxes;
    struct parcel *parcel = out->spare;
    if (parcel && bytes <= parcel->capacity) {
        out->spare = parcel->next;
        out->spare_count--;
    } else {
        size_t capacity = bytes > out->parcel_capacity ? bytes : out->parcel_capacity;
        parcel = parcel_new(&worker->pool, capacity);
    }
    *parcel = (struct parcel){.from = worker->view.id, .to = to, .capacity = parcel->capacity};
    return parcel;
}

static struct parcel *open_parcel(struct worker *worker, uint32_t to, size_t bytes)
{
    struct outboxes *out = &worker->outboxes;
    struct parcel *full = out->open[to];
    out->open[to] = empty_parcel(worker, to, bytes);
    if (full)
        post(worker->engine, full);
    else
        out->receivers[out->receiver_count++] = to;
    return out->open[to];
}

static inline void *reserve(struct worker *worker, uint32_t to, size_t bytes)
{
    struct parcel *parcel = worker->outboxes.open[to];
    if (!parcel || parcel->capacity - parcel->used < bytes)
        parcel = open_parcel(worker, to, bytes);
    parcel->used += (uint32_t)bytes;
    return parcel->bytes + parcel->used - bytes;
}

weft_event *channel_event(struct worker *worker, const weft_event *event)
{
    weft_event *copy = reserve(worker, worker->view.owner[event->target], weft_event_bytes(event));
    weft_event_copy(copy, event);
    return copy;
}

void channel_retract(struct worker *worker, const weft_event *event)
{
    struct parcel *parcel = worker->outboxes.open[worker->view.owner[event->target]];
    parcel->used -= (uint32_t)weft_event_bytes(event);
}

static void frame(void *at, const weft_event *header, const void *data)
{
    memset((char *)at + weft_event_bytes(header) - 8, 0, 8);
    memcpy(at, header, sizeof *header);
    if (header->size)
        memcpy((weft_event *)at + 1, data, header->size);
}

void channel_note(struct worker *worker, uint32_t to, enum note type, const weft_event *key,
                  const void *data, size_t size)
{
    if (to >= worker->view.count || size > WEFT_MAX_MESSAGE)
        weft_abort(&worker->view, "a message of %zu bytes cannot go to worker %u of %u", size, to,
                   worker->view.count);
    weft_event header = key ? *key : (weft_event){0};
    header.size = (uint16_t)size;
    header.flags = FLAG_NOTE;
    header.tag = (uint8_t)type;
    size_t bytes = weft_event_bytes(&header);
    if (type != NOTE_CONTROL || !worker->engine->schedule) {
        frame(reserve(worker, to, bytes), &header, data);
        return;
    }
    struct parcel *alone = empty_parcel(worker, to, bytes);
    alone->used = (uint32_t)bytes;
    alone->unordered = true;
    frame(alone->bytes, &header, data);
    post(worker->engine, alone);
}

void channel_flush(struct worker *worker)
{
    struct outboxes *out = &worker->outboxes;
    const struct engine *engine = worker->engine;
    /* Each push waits for its cache line, and these come together. */
    for (uint32_t i = 0; out->receiver_count > FEW_RECEIVERS && i < out->receiver_count; i++)
        if (is_local(engine, out->receivers[i]))
            inbox_prefetch(&local_worker(engine, out->receivers[i])->inbox, worker->view.id);
    while (out->receiver_count) {
        uint32_t to = out->receivers[--out->receiver_count];
        struct parcel *parcel = out->open[to];
        out->open[to] = NULL;
        post(worker->engine, parcel);
    }
}

/* Its lines are in the sender's cache, and come sooner all together. */
static void prefetch(const struct parcel *parcel)
{
    for (uint32_t at = 0; parcel && at < parcel->used; at += CACHE_LINE)
        __builtin_prefetch(parcel->bytes + at, 1);
}

bool channel_collect(struct worker *worker)
{
    worker->outboxes.arrived = inbox_take(&worker->inbox);
    prefetch(worker->outboxes.arrived);
    return worker->outboxes.arrived != NULL;
}

/* The receiver keeps the parcel for its own sends, so none has to travel back. */
void channel_done(struct worker *worker)
{
    struct outboxes *out = &worker->outboxes;
    struct parcel *parcel = out->arrived;
    out->arrived = parcel->next;
    prefetch(out->arrived);
    if (parcel->capacity == out->parcel_capacity &&
        out->spare_count * out->parcel_capacity < SPARE_BYTES) {
        parcel->next = out->spare;
        out->spare = parcel;
        out->spare_count++;
    } else {
        parcel->next = NULL;
        parcels_free(&worker->pool, parcel);
    }
}
