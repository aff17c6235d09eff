/* Checks the model's calls, and turns them into sent events and effects. */
#include "kernel/lp/lp_api.h"

#include "kernel/graph.h"
#include "kernel/lp/blocks.h"
#include "kernel/lp/journal.h"
#include "kernel/lp/speculation.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

enum { MESSAGE_BYTES = 1024, SMALL_PAYLOAD = 64 };

_Static_assert(sizeof(weft_event) + WEFT_MAX_PAYLOAD + sizeof(weft_timer) == WEFT_MAX_EVENT_BYTES,
               "a timer with the largest payload");

void describe_event(const struct executor *executor, char *text, size_t size)
{
    const weft_event *event = executor->call.event;
    if (event->time == INIT_TIME || event->time == FINISH_TIME)
        snprintf(text, size, "LP %u in %s", event->target,
                 event->time == FINISH_TIME         ? "finish"
                 : executor->call.lp.api != &lp_api ? "migrate"
                                                    : "init");
    else
        snprintf(text, size, "LP %u at time %.15g %s (%" PRId64 " ticks), event kind %u",
                 event->target, in_units(executor->spec->model.plugin, event->time),
                 model_of(executor)->unit, event->time, event->kind);
}

WEFT_PRINTF(2, 0) static void fail(weft_lp *lp, const char *format, va_list args)
{
    struct executor *executor = executor_of_lp(lp);
    if (executor->call.record->head.status & RECORD_FAILED)
        return;
    executor->call.record->head.status |= RECORD_FAILED;
    char where[256];
    describe_event(executor, where, sizeof where);
    struct error error = {0};
    if (format)
        error_set(&error, WEFT_FAILED, where, format, args);
    else
        run_failed(&error, "%s: the format of weft_fail is NULL", where);
    size_t length = strnlen(error.message, MESSAGE_BYTES);
    memcpy(effect_add(executor, EFFECT_OUTPUT, FAILURE_STREAM, length) + 1, error.message, length);
}

/* The sync plugin copies the header at once, 16 bytes at a time. A load that wide stalls
 * unless the store was as wide. */
static inline void store_header(weft_event *to, const weft_event *header)
{
#if __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
    typedef uint64_t half __attribute__((vector_size(16), aligned(8), may_alias));
    ((half *)to)[0] =
        (half){(uint64_t)header->time,
               header->sender | (uint64_t)header->depth << 32 | (uint64_t)header->kind << 48};
    ((half *)to)[1] =
        (half){header->sequence | (uint64_t)header->serial << 32,
               header->target | (uint64_t)header->size << 32 | (uint64_t)header->flags << 48};
#else
    *to = *header;
#endif
}

/* Gives the event its header, and room for the payload. */
static inline weft_event *add_send(struct executor *executor, weft_id target, weft_time delay,
                                   uint32_t kind, size_t size, uint8_t flags)
{
    const weft_event *parent = executor->call.event;
    weft_event header = {
        .time = executor->call.lp.now + delay,
        .sender = executor->call.lp.id,
        .depth = delay ? 0 : (uint16_t)(parent->depth + (parent->time != INIT_TIME)),
        .kind = (uint16_t)kind,
        .sequence = executor->call.record->head.next++,
        .serial = (uint32_t)executor->call.serial,
        .target = target,
        .size = (uint16_t)size,
        .flags = flags,
    };
    weft_event *event =
        buffer_extend(&executor->pool, &executor->call.sends, weft_event_bytes(&header));
    store_header(event, &header);
    return event;
}

/* Zeroes the padding, so that no stale bytes reach another process or a file. A small
 * payload is stored as the words that it will be copied in. */
static inline void fill_payload(weft_event *event, const void *payload, size_t size)
{
    if (size > SMALL_PAYLOAD || size % 4) {
        memset((char *)event + weft_event_bytes(event) - 8, 0, 8);
        memcpy(event + 1, payload, size);
        return;
    }
    for (size_t at = 0; at < size; at += 8) {
        uint32_t halves[2] = {0, 0};
        memcpy(&halves[0], (const char *)payload + at, 4);
        if (at + 4 < size)
            memcpy(&halves[1], (const char *)payload + at + 4, 4);
        uint64_t word = 0;
        memcpy(&word, halves, 8);
        memcpy((char *)(event + 1) + at, &word, 8);
    }
}

static inline bool link_allows(weft_lp *lp, weft_id target, weft_time delay)
{
    weft_time least = graph_delay(executor_of_lp(lp)->view.graph, lp->id, target);
    if (least == WEFT_NEVER)
        weft_fail(lp, "a send to LP %u follows no declared link", target);
    else if (delay < least)
        weft_fail(lp,
                  "a send to LP %u breaks its declared link: the delay is %" PRId64
                  " ticks, and the link's is %" PRId64,
                  target, delay, least);
    return delay >= least;
}

/* Each event is copied to the calendar, and the buffer grows by half. */
static inline bool may_send(struct executor *executor)
{
    size_t sent = executor->call.sends.used;
    return sent <= MODEST_BYTES || may_take(executor, 3 * sent, "what one event sends");
}

__attribute__((always_inline)) static inline bool send_is_legal(weft_lp *lp, weft_id target,
                                                                weft_time delay, uint32_t kind,
                                                                const void *payload, size_t size)
{
    if (target >= lp->lps)
        weft_fail(lp, "a send to LP %u, which does not exist: there are %u", target, lp->lps);
    else if (delay < 0)
        weft_fail(lp, "a delay of %" PRId64 " ticks is negative", delay);
    else if (delay > WEFT_TIME_MAX - lp->now)
        weft_fail(lp, "a delay of %" PRId64 " ticks overflows simulated time", delay);
    else if (kind > UINT16_MAX)
        weft_fail(lp, "event kind %u is past the limit, %u", kind, UINT16_MAX);
    else if (size > WEFT_MAX_PAYLOAD)
        weft_fail(lp, "a payload of %zu bytes is past the limit, %u", size, WEFT_MAX_PAYLOAD);
    else if (size && !payload)
        weft_fail(lp, "a payload of %zu bytes is NULL", size);
    else if (!delay && executor_of_lp(lp)->call.event->depth == WEFT_MAX_DEPTH)
        weft_fail(lp, "this LP is on an endless zero-delay loop: %u events in a row took no time",
                  WEFT_MAX_DEPTH);
    else
        return (target == lp->id || link_allows(lp, target, delay)) && may_send(executor_of_lp(lp));
    return false;
}

__attribute__((noinline)) static void send_checked(weft_lp *lp, weft_id target, weft_time delay,
                                                   uint32_t kind, const void *payload, size_t size)
{
    if (!send_is_legal(lp, target, delay, kind, payload, size))
        return;
    weft_event *event = add_send(executor_of_lp(lp), target, delay, kind, size, 0);
    if (size)
        fill_payload(event, payload, size);
}

static void send_event(weft_lp *lp, weft_id target, weft_time delay, uint32_t kind,
                       const void *payload, size_t size)
{
    struct executor *executor = executor_of_lp(lp);
    if (size || delay < executor->call.link_free_delay || delay > WEFT_TIME_MAX - lp->now ||
        target >= lp->lps || kind > UINT16_MAX ||
        executor->call.sends.capacity - executor->call.sends.used <= sizeof(weft_event))
        send_checked(lp, target, delay, kind, payload, size);
    else
        add_send(executor, target, delay, kind, 0, 0);
}

static weft_timer timer_start(weft_lp *lp, weft_time delay, uint32_t kind, const void *payload,
                              size_t size)
{
    if (!send_is_legal(lp, lp->id, delay, kind, payload, size))
        return 0;
    struct executor *executor = executor_of_lp(lp);
    weft_timer timer = timer_new(executor, sizeof(weft_event) + size + sizeof(weft_timer));
    weft_event *event =
        add_send(executor, lp->id, delay, kind, size + sizeof timer, WEFT_EVENT_TIMER);
    fill_payload(event, size ? payload : "", size);
    memcpy((char *)(event + 1) + size, &timer, sizeof timer);
    return timer;
}

static void refuse_send(weft_lp *lp, weft_id target, weft_time delay, uint32_t kind,
                        const void *payload, size_t size)
{
    (void)target, (void)delay, (void)kind, (void)payload, (void)size;
    weft_fail(lp, "no event may be sent from here");
}

static weft_timer refuse_timer(weft_lp *lp, weft_time delay, uint32_t kind, const void *payload,
                               size_t size)
{
    refuse_send(lp, lp->id, delay, kind, payload, size);
    return 0;
}

/* Handles count from 1, so that one that was never set is caught. */
static bool is_declared(weft_lp *lp, uint32_t declared, uint32_t handle, const char *what)
{
    if (handle - 1 >= declared)
        weft_fail(lp, "%s %u was not declared in setup", what, handle);
    return handle - 1 < declared;
}

static void count(weft_lp *lp, weft_counter counter, int64_t amount)
{
    struct executor *executor = executor_of_lp(lp);
    if (!is_declared(lp, executor->totals.counter_count, counter, "counter"))
        return;
    if (executor->call.speculative)
        effect_add(executor, EFFECT_COUNT, counter - 1, 0)->value = amount;
    else
        totals_count(&executor->totals, counter - 1, amount);
}

static void sample(weft_lp *lp, weft_histogram histogram, int64_t value)
{
    struct executor *executor = executor_of_lp(lp);
    if (!is_declared(lp, executor->totals.histogram_count, histogram, "histogram"))
        return;
    if (executor->call.speculative)
        effect_add(executor, EFFECT_SAMPLE, histogram - 1, 0)->value = value;
    else
        totals_sample(&executor->totals, histogram - 1, value);
}

static inline void record(weft_lp *lp, uint32_t statistic, uint32_t entry, double value)
{
    struct executor *executor = executor_of_lp(lp);
    if (!executor->call.speculative) {
        statistics_record(&executor->statistics, statistic, entry, value, lp->id, lp->now);
        return;
    }
    struct effect *effect = effect_add(executor, EFFECT_RECORD, statistic, sizeof entry);
    effect->real = value;
    memcpy(effect + 1, &entry, sizeof entry);
}

static inline bool may_record(weft_lp *lp, bool tally, uint32_t handle, uint32_t entry,
                              double value)
{
    const struct model_spec *model = executor_of_lp(lp)->statistics.model;
    const char *what = tally ? "tally" : "level";
    double most = tally ? 1e100 : 1e15;
    if (handle - 1 >= model->statistic_count ||
        (model->statistics[handle - 1].kind == WEFT_TALLY) != tally)
        weft_fail(lp, "%s %u was not declared in setup", what, handle);
    else if (entry >= model->statistics[handle - 1].entries)
        weft_fail(lp, "entry %u is outside a %s of %u entries", entry, what,
                  model->statistics[handle - 1].entries);
    else if (!(fabs(value) <= most))
        weft_fail(lp, "a %s cannot take %g: the size may be at most %g", what, value, most);
    else
        return true;
    return false;
}

static void observe(weft_lp *lp, weft_tally tally, uint32_t entry, double value)
{
    if (may_record(lp, true, tally, entry, value) &&
        lp->now >= executor_of_lp(lp)->statistics.model->warmup)
        record(lp, tally - 1, entry, value);
}

static void change(weft_lp *lp, weft_level level, uint32_t entry, double amount)
{
    if (may_record(lp, false, level, entry, amount))
        record(lp, level - 1, entry, amount);
}

static void stop(weft_lp *lp)
{
    const struct model_spec *model = executor_of_lp(lp)->statistics.model;
    if (model->may_stop)
        record(lp, model->statistic_count, 0, 1);
    else
        weft_fail(lp, "weft_stop needs a call of weft_allow_stop in setup");
}

static void write_bytes(weft_lp *lp, weft_stream stream, const void *bytes, size_t size)
{
    struct executor *executor = executor_of_lp(lp);
    if (!stream || !size || !is_declared(lp, executor->spec->model.streams, stream, "stream"))
        return;
    if (size > WEFT_MAX_BLOCK)
        weft_fail(lp, "a write of %zu bytes is past the limit, %u", size, WEFT_MAX_BLOCK);
    else if (!bytes)
        weft_fail(lp, "a write of %zu bytes is from NULL", size);
    else if (!executor->call.speculative && !(executor->call.record->head.status & RECORD_FAILED))
        executor->spec->sink->output(executor->spec->sink, &executor->view, executor->call.event,
                                     stream - 1, bytes, size);
    else if (may_take(executor, 2 * size, "the output of one event"))
        memcpy(effect_add(executor, EFFECT_OUTPUT, stream - 1, size) + 1, bytes, size);
}

WEFT_PRINTF(3, 0)
static void print(weft_lp *lp, weft_stream stream, const char *format, va_list args)
{
    if (!stream)
        return;
    if (!format) {
        weft_fail(lp, "the format of weft_print is NULL");
        return;
    }
    char line[512];
    va_list again;
    va_copy(again, args);
    int length = vsnprintf(line, sizeof line, format, args);
    if (length < 0) {
        weft_fail(lp, "cannot format \"%s\"", format);
    } else if ((size_t)length < sizeof line) {
        write_bytes(lp, stream, line, (size_t)length);
    } else {
        struct pool *pool = &executor_of_lp(lp)->pool;
        char *long_line = pool_alloc(pool, (size_t)length + 1);
        vsnprintf(long_line, (size_t)length + 1, format, again);
        write_bytes(lp, stream, long_line, (size_t)length);
        pool_free(pool, long_line, (size_t)length + 1);
    }
    va_end(again);
}

#define ALL_BUT_SENDS                                                                              \
    .size = sizeof(weft_lp_api), .timer_cancel = timer_cancel, .block_new = block_new,             \
    .block_resize = block_resize, .block_free = block_free, .block_size = block_size,              \
    .block_read = block_read, .block_write = block_write, .count = count, .sample = sample,        \
    .write = write_bytes, .print = print, .fail = fail, .observe = observe, .change = change,      \
    .stop = stop

const weft_lp_api lp_api = {ALL_BUT_SENDS, .send = send_event, .timer_start = timer_start};
const weft_lp_api lp_api_without_sends = {ALL_BUT_SENDS, .send = refuse_send,
                                          .timer_start = refuse_timer};
