/* Packs events and messages into batches, and reuses the batches that arrive. */
#include "kernel/channel/channel.h"

enum {
    SMALLEST_BATCH = 512,
    LARGEST_BATCH = 8192,
    FEW_RECEIVERS = 2,
    OPEN_BYTES = 64 << 10,
    SPARE_BYTES = 256 << 10
};

void channels_open(struct channels *channels, struct pool *pool, struct driver *driver,
                   const struct inboxes *inboxes, uint32_t worker, uint32_t all_workers)
{
    uint32_t bytes = LARGEST_BATCH;
    while (bytes > SMALLEST_BATCH && bytes * all_workers > OPEN_BYTES)
        bytes /= 2;
    *channels = (struct channels){
        .pool = pool,
        .driver = driver,
        .inboxes = inboxes,
        .worker = worker,
        .spare_bytes =
            (uint32_t)weft_time_min(pool->budget->limit / 64 / inboxes->count, SPARE_BYTES),
        .batch_capacity = bytes - (uint32_t)sizeof(struct batch),
    };
    channels->open = pool_zeroed(pool, all_workers, sizeof(struct batch *));
    channels->receivers = pool_alloc(pool, all_workers * sizeof *channels->receivers);
}

void channels_close(struct channels *channels)
{
    for (uint32_t i = 0; i < channels->receiver_count; i++)
        batches_free(channels->pool, channels->open[channels->receivers[i]]);
    batches_free(channels->pool, channels->spare);
    batches_free(channels->pool, channels->arrived);
}

static void post(struct channels *channels, struct batch *batch)
{
    channels->driver->post(channels->driver, batch);
}

static struct batch *empty_batch(struct channels *channels, uint32_t to, size_t bytes)
{
    struct batch *batch = channels->spare;
    if (batch && bytes <= batch->capacity) {
        channels->spare = batch->next;
        channels->spare_count--;
    } else {
        size_t capacity = bytes > channels->batch_capacity ? bytes : channels->batch_capacity;
        batch = batch_new(channels->pool, capacity);
    }
    *batch = (struct batch){.from = channels->worker, .to = to, .capacity = batch->capacity};
    return batch;
}

static struct batch *open_batch(struct channels *channels, uint32_t to, size_t bytes)
{
    struct batch *full = channels->open[to];
    channels->open[to] = empty_batch(channels, to, bytes);
    if (full)
        post(channels, full);
    else
        channels->receivers[channels->receiver_count++] = to;
    return channels->open[to];
}

static inline void *reserve(struct channels *channels, uint32_t to, size_t bytes)
{
    struct batch *batch = channels->open[to];
    if (!batch || batch->capacity - batch->used < bytes)
        batch = open_batch(channels, to, bytes);
    batch->used += (uint32_t)bytes;
    return batch->bytes + batch->used - bytes;
}

weft_event *channel_event(struct channels *channels, uint32_t to, const weft_event *event)
{
    weft_event *copy = reserve(channels, to, weft_event_bytes(event));
    weft_event_copy(copy, event);
    return copy;
}

void channel_retract(struct channels *channels, uint32_t to, const weft_event *event)
{
    channels->open[to]->used -= (uint32_t)weft_event_bytes(event);
}

static void frame(void *at, const weft_event *header, const void *data)
{
    memset((char *)at + weft_event_bytes(header) - 8, 0, 8);
    memcpy(at, header, sizeof *header);
    if (header->size)
        memcpy((weft_event *)at + 1, data, header->size);
}

void channel_message(struct channels *channels, uint32_t to, uint32_t type, const weft_event *key,
                     const void *data, size_t size)
{
    weft_event header = key ? *key : (weft_event){0};
    header.size = (uint16_t)size;
    header.flags = FLAG_MESSAGE;
    header.tag = (uint8_t)type;
    size_t bytes = weft_event_bytes(&header);
    if (type != MESSAGE_CONTROL || !channels->driver->reorders_control) {
        frame(reserve(channels, to, bytes), &header, data);
        return;
    }
    struct batch *alone = empty_batch(channels, to, bytes);
    alone->used = (uint32_t)bytes;
    alone->unordered = true;
    frame(alone->bytes, &header, data);
    post(channels, alone);
}

/* Each push waits for a cache line. Prefetching them all first lets those waits overlap. */
static void prefetch_inboxes(const struct channels *channels)
{
    for (uint32_t i = 0; i < channels->receiver_count; i++) {
        const struct inbox *inbox = inbox_of(channels->inboxes, channels->receivers[i]);
        if (inbox)
            inbox_prefetch(inbox, channels->worker);
    }
}

void channels_flush(struct channels *channels)
{
    if (channels->receiver_count > FEW_RECEIVERS)
        prefetch_inboxes(channels);
    while (channels->receiver_count) {
        uint32_t to = channels->receivers[--channels->receiver_count];
        struct batch *batch = channels->open[to];
        channels->open[to] = NULL;
        post(channels, batch);
    }
}

/* A batch's lines are in the sender's cache, and come sooner if all are asked for at once. */
static void prefetch_batch(const struct batch *batch)
{
    for (uint32_t at = 0; batch && at < batch->used; at += CACHE_LINE)
        __builtin_prefetch(batch->bytes + at, 1);
}

bool channels_collect(struct channels *channels)
{
    channels->arrived = inbox_take(inbox_of(channels->inboxes, channels->worker));
    prefetch_batch(channels->arrived);
    return channels->arrived != NULL;
}

/* The receiver keeps the batch for its own sends, so none has to travel back. */
void channels_advance(struct channels *channels)
{
    struct batch *batch = channels->arrived;
    channels->arrived = batch->next;
    prefetch_batch(channels->arrived);
    if (batch->capacity == channels->batch_capacity &&
        channels->spare_count * channels->batch_capacity < channels->spare_bytes) {
        batch->next = channels->spare;
        channels->spare = batch;
        channels->spare_count++;
    } else {
        batch->next = NULL;
        batches_free(channels->pool, batch);
    }
}
