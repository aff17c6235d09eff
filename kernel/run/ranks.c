/* Carries batches between processes, and lets the processes agree between segments. */
#include "kernel/run/ranks.h"

#include "base/clock.h"

/* A message is a batch from its field `from` on. An empty message stops the segment, and one
 * of 8 bytes is the sender's shortfall of memory. */
enum { ENVELOPE = offsetof(struct batch, bytes) - offsetof(struct batch, from) };
enum { SHORTFALL_STEP = 64 << 10, STREAM_NAP = 20 * MICROSECOND };

void ranks_open(struct ranks *ranks, struct budget *budget)
{
    *ranks = (struct ranks){.count = 1, .pool = {.budget = budget, .abort = &ranks->abort}};
}

void ranks_join(struct ranks *ranks, struct pool *pool, const weft_transport *transport,
                void *instance, uint32_t rank, uint32_t count, uint32_t threads)
{
    ranks->transport = transport;
    ranks->instance = instance;
    ranks->rank = rank;
    ranks->count = count;
    inbox_widen(&ranks->outbound, threads);
    ranks->shortfalls = pool_zeroed(pool, count, sizeof *ranks->shortfalls);
}

void ranks_close(struct ranks *ranks)
{
    batches_free(&ranks->pool, inbox_take(&ranks->outbound));
    if (ranks->transport && ranks->transport->close)
        ranks->transport->close(ranks->instance);
}

/* ---- Batches ---- */

void ranks_post(struct ranks *ranks, struct segment *segment, struct batch *batch)
{
    inbox_push(&ranks->outbound, batch);
    inbox_wake(segment->inboxes.items);
}

struct delivery {
    struct ranks *ranks;
    struct segment *segment;
    const void *data;
    size_t size;
};

static void deliver_batch(void *argument)
{
    const struct delivery *delivery = argument;
    struct batch *batch = batch_new(&delivery->ranks->pool, delivery->size - ENVELOPE);
    memcpy((char *)batch + offsetof(struct batch, from), delivery->data, delivery->size);
    batch->capacity = batch->used;
    inbox_push(inbox_of(&delivery->segment->inboxes, batch->to), batch);
}

static void take_shortfall(const struct delivery *delivery, uint32_t from)
{
    const struct ranks *ranks = delivery->ranks;
    memcpy(&ranks->shortfalls[from], delivery->data, sizeof(int64_t));
    int64_t most = 0;
    for (uint32_t rank = 0; rank < ranks->count; rank++)
        most = rank == ranks->rank ? most : weft_time_max(most, ranks->shortfalls[rank]);
    atomic_store_explicit(&delivery->segment->shortfall, most, memory_order_relaxed);
}

static void take_message(void *context, uint32_t from, const void *data, size_t size)
{
    struct delivery *delivery = context;
    struct ranks *ranks = delivery->ranks;
    delivery->data = data;
    delivery->size = size;
    ranks->messages.received++;
    ranks->told_to_stop |= !size;
    if (size == sizeof(int64_t))
        take_shortfall(delivery, from);
    else if (!size || !abort_catch(&ranks->abort, deliver_batch, delivery))
        segment_stop(delivery->segment);
}

static void send_message(struct ranks *ranks, uint32_t to, const void *data, size_t size)
{
    ranks->transport->send(ranks->instance, to, data, size);
    ranks->messages.sent++;
}

bool ranks_exchange(struct ranks *ranks, struct segment *segment)
{
    if (ranks->count == 1)
        return false;
    struct message_counts before = ranks->messages;
    struct batch *batches = inbox_take(&ranks->outbound);
    for (const struct batch *batch = batches; batch; batch = batch->next)
        send_message(ranks, batch->to / segment->inboxes.count,
                     (const char *)batch + offsetof(struct batch, from), ENVELOPE + batch->used);
    batches_free(&ranks->pool, batches);
    struct delivery delivery = {.ranks = ranks, .segment = segment};
    bool congested = ranks->transport->poll(ranks->instance, take_message, &delivery);
    /* It is stored only on a change, to keep its line shared. */
    if (congested != atomic_load_explicit(&segment->congested, memory_order_relaxed))
        atomic_store_explicit(&segment->congested, congested, memory_order_relaxed);
    return ranks->messages.sent != before.sent || ranks->messages.received != before.received;
}

void ranks_tell_shortfall(struct ranks *ranks)
{
    if (ranks->count == 1)
        return;
    int64_t lack = weft_time_max(-budget_spare(ranks->pool.budget), 0);
    int64_t shortfall = (int64_t)round_up((size_t)lack, SHORTFALL_STEP);
    for (uint32_t to = 0; to < ranks->count && shortfall != ranks->shortfalls[ranks->rank]; to++)
        if (to != ranks->rank)
            send_message(ranks, to, &shortfall, sizeof shortfall);
    ranks->shortfalls[ranks->rank] = shortfall;
}

void ranks_stop_segment(struct ranks *ranks)
{
    for (uint32_t to = 0; to < ranks->count && !ranks->told_to_stop; to++)
        if (to != ranks->rank)
            send_message(ranks, to, "", 0);
}

/* Nothing new is sent after the first exchange, so equal sums mean an empty network. */
void ranks_drain(struct ranks *ranks, struct segment *segment)
{
    const struct message_counts *messages = &ranks->messages;
    do {
        while (ranks_exchange(ranks, segment))
            continue;
    } while (ranks_sum(ranks, (int64_t)(messages->sent - messages->received)));
    ranks->told_to_stop = false;
}

/* ---- Streams to the first process, which an empty message ends ---- */

struct stream_receiver {
    weft_deliver *deliver;
    void *context;
    bool moved;
    bool ended;
};

static void take_part(void *context, uint32_t from, const void *data, size_t size)
{
    struct stream_receiver *receiver = context;
    receiver->moved = true;
    receiver->ended |= !size;
    if (size && receiver->deliver)
        receiver->deliver(receiver->context, from, data, size);
}

static void nap(void)
{
    nanosleep(&(struct timespec){.tv_nsec = STREAM_NAP}, NULL);
}

void ranks_stream_send(struct ranks *ranks, const void *bytes, size_t size)
{
    ranks->transport->send(ranks->instance, 0, bytes, size);
    while (ranks->transport->poll(ranks->instance, take_part, &(struct stream_receiver){0}))
        nap();
}

void ranks_stream_end(struct ranks *ranks)
{
    ranks_stream_send(ranks, "", 0);
}

void ranks_stream_receive(struct ranks *ranks, weft_deliver *deliver, void *context)
{
    for (struct stream_receiver receiver = {.deliver = deliver, .context = context};
         !receiver.ended;) {
        receiver.moved = false;
        ranks->transport->poll(ranks->instance, take_part, &receiver);
        if (!receiver.moved)
            nap();
    }
}

/* ---- Agreeing ---- */

void ranks_gather(struct ranks *ranks, const void *data, size_t size, weft_deliver *deliver,
                  void *context)
{
    if (ranks->count > 1)
        ranks->transport->gather(ranks->instance, data, size, deliver, context);
    else
        deliver(context, 0, data, size);
}

static void add_value(void *sum, uint32_t from, const void *data, size_t size)
{
    (void)from;
    int64_t value = 0;
    memcpy(&value, data, size < sizeof value ? size : sizeof value);
    *(int64_t *)sum += value;
}

int64_t ranks_sum(struct ranks *ranks, int64_t value)
{
    int64_t sum = 0;
    ranks_gather(ranks, &value, sizeof value, add_value, &sum);
    return sum;
}

struct verdict {
    struct global_status status;
    struct error error;
};

static void merge_verdict(void *context, uint32_t from, const void *data, size_t size)
{
    (void)from;
    struct verdict *all = context;
    struct verdict one = {0};
    memcpy(&one, data, size < sizeof one ? size : sizeof one);
    status_merge(&all->status, one.status);
    if (all->error.status == WEFT_OK)
        all->error = one.error;
}

bool ranks_agree(struct ranks *ranks, struct error *error, struct global_status *status)
{
    struct verdict mine = {.error = error->status == WEFT_OK ? ranks->abort.error : *error};
    struct verdict all = {0};
    if (status)
        mine.status = *status;
    size_t size = offsetof(struct verdict, error.message) + strlen(mine.error.message);
    ranks_gather(ranks, &mine, size, merge_verdict, &all);
    if (status)
        *status = all.status;
    *error = all.error;
    return error->status == WEFT_OK;
}
