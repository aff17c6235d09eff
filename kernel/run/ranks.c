/* Carries batches between processes, and lets the processes agree between segments. */
#include "kernel/run/ranks.h"

/* A message is a batch from its field `from` on. An empty message stops the segment. */
enum { ENVELOPE = offsetof(struct batch, bytes) - offsetof(struct batch, from) };

void ranks_open(struct ranks *ranks, struct budget *budget)
{
    *ranks = (struct ranks){.count = 1, .pool = {.budget = budget, .abort = &ranks->abort}};
}

void ranks_join(struct ranks *ranks, const weft_transport *transport, void *instance, uint32_t rank,
                uint32_t count, uint32_t threads)
{
    ranks->transport = transport;
    ranks->instance = instance;
    ranks->rank = rank;
    ranks->count = count;
    inbox_widen(&ranks->outbound, threads);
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

static void take_message(void *context, uint32_t from, const void *data, size_t size)
{
    (void)from;
    struct delivery *delivery = context;
    struct ranks *ranks = delivery->ranks;
    delivery->data = data;
    delivery->size = size;
    ranks->messages.received++;
    ranks->told_to_stop |= !size;
    if (!size || !abort_catch(&ranks->abort, deliver_batch, delivery))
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
    /* Relaxed: see pacing_before_step. Stored only on a change, to keep its line shared. */
    if (congested != atomic_load_explicit(&segment->congested, memory_order_relaxed))
        atomic_store_explicit(&segment->congested, congested, memory_order_relaxed);
    return ranks->messages.sent != before.sent || ranks->messages.received != before.received;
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
