/* Holds records until their time has been passed, then sorts them and writes them. */
#include "host/results/output.h"

#include "host/results/files.h"

#include <stdlib.h>

void output_open(struct output *output, struct context *context)
{
    *output = (struct output){
        .context = context,
        .streams = pool_zeroed(&context->pool, context->model.streams.count, sizeof(struct stream)),
        .earliest = WEFT_NEVER,
        .failed_at = WEFT_NEVER,
    };
}

void output_take(struct output *output, const weft_event *record)
{
    struct pool *pool = &output->context->pool;
    weft_event_copy(buffer_extend(pool, &output->waiting, weft_event_bytes(record)), record);
    output->earliest = weft_time_min(output->earliest, record->time);
}

/* One event's records came from one worker, in order, so their addresses order them. */
static int by_key_then_arrival(const void *left, const void *right)
{
    const weft_event *a = *(const weft_event *const *)left;
    const weft_event *b = *(const weft_event *const *)right;
    int order = weft_key_compare(a, b);
    return order ? order : (a > b) - (a < b);
}

static void write_record(struct output *output, const weft_event *record)
{
    struct context *context = output->context;
    if (record->target == FAILURE_STREAM) {
        output->failed_at = record->time;
        abort_run(&context->abort, "%s: %.*s", context->plan->model->descriptor.name,
                  (int)record->size, (const char *)weft_payload(record));
    }
    files_write(output, record->target, weft_payload(record), record->size);
}

static void keep_from(struct output *output, weft_time time)
{
    unsigned char *kept = output->waiting.data;
    output->earliest = WEFT_NEVER;
    for (size_t at = 0, bytes = 0; at < output->waiting.used; at += bytes) {
        const weft_event *record = (const void *)(output->waiting.data + at);
        bytes = weft_event_bytes(record);
        if (record->time < time)
            continue;
        output->earliest = weft_time_min(output->earliest, record->time);
        kept = (unsigned char *)memmove(kept, record, bytes) + bytes;
    }
    output->waiting.used = (size_t)(kept - output->waiting.data);
}

void output_write_before(struct output *output, weft_time time)
{
    if (output->earliest >= time)
        return;
    struct pool *pool = &output->context->pool;
    struct buffer ready = {0};
    const weft_event *end = (const void *)(output->waiting.data + output->waiting.used);
    for (const weft_event *record = (const void *)output->waiting.data; record != end;
         record = weft_event_next(record))
        if (record->time < time)
            *(const weft_event **)buffer_extend(pool, &ready, sizeof(void *)) = record;
    const weft_event **records = (void *)ready.data;
    size_t count = ready.used / sizeof(void *);
    if (count)
        qsort(records, count, sizeof(void *), by_key_then_arrival);
    for (size_t i = 0; i < count; i++)
        write_record(output, records[i]);
    buffer_free(pool, &ready);
    keep_from(output, time);
    files_flush(output);
}
