#include "host/results/output.h"

#include "host/results/files.h"

#include <stdlib.h>

void output_new(struct output *output, struct engine *engine)
{
    *output = (struct output){
        .engine = engine,
        .streams = pool_zeroed(&engine->pool, engine->streams.count, sizeof(struct stream)),
        .earliest = WEFT_NEVER,
        .failed_at = -1,
    };
}

void output_take(struct output *output, const weft_event *note)
{
    struct pool *pool = &output->engine->workers[0].pool;
    weft_event_copy(buffer_extend(pool, &output->waiting, weft_event_bytes(note)), note);
    output->earliest = weft_time_min(output->earliest, note->time);
}

/* One event's records came from one worker, in order, so their addresses order them. */
static int by_key_then_arrival(const void *left, const void *right)
{
    const weft_event *a = *(const weft_event *const *)left;
    const weft_event *b = *(const weft_event *const *)right;
    int order = weft_key_compare(a, b);
    return order ? order : (a > b) - (a < b);
}

static void write_record(struct output *output, const weft_event *note)
{
    struct engine *engine = output->engine;
    struct escape *escape = &engine->workers[0].escape;
    if (note->tag == NOTE_FAILURE) {
        output->failed_at =
            note->time == FINISH_TIME ? engine->end : weft_time_max(note->time, engine->start);
        escape_with(escape, "%s: %.*s", engine->plan->model->descriptor.name, (int)note->size,
                    (const char *)weft_payload(note));
    }
    files_write(output, note->target, weft_payload(note), note->size);
}

static void keep_from(struct output *output, weft_time time)
{
    unsigned char *kept = output->waiting.data;
    output->earliest = WEFT_NEVER;
    for (size_t at = 0, bytes = 0; at < output->waiting.used; at += bytes) {
        const weft_event *note = (const void *)(output->waiting.data + at);
        bytes = weft_event_bytes(note);
        if (note->time < time)
            continue;
        output->earliest = weft_time_min(output->earliest, note->time);
        kept = (unsigned char *)memmove(kept, note, bytes) + bytes;
    }
    output->waiting.used = (size_t)(kept - output->waiting.data);
}

void output_write_before(struct output *output, weft_time time)
{
    if (output->earliest >= time)
        return;
    struct worker *worker = &output->engine->workers[0];
    struct buffer ready = {0};
    const weft_event *end = (const void *)(output->waiting.data + output->waiting.used);
    for (const weft_event *note = (const void *)output->waiting.data; note != end;
         note = weft_event_next(note))
        if (note->time < time)
            *(const weft_event **)buffer_extend(&worker->pool, &ready, sizeof(void *)) = note;
    const weft_event **notes = (void *)ready.data;
    size_t count = ready.used / sizeof(void *);
    if (count)
        qsort(notes, count, sizeof(void *), by_key_then_arrival);
    for (size_t i = 0; i < count; i++)
        write_record(output, notes[i]);
    buffer_free(&worker->pool, &ready);
    keep_from(output, time);
    files_flush(output);
}
