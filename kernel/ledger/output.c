#include "kernel/ledger/output.h"

#include "kernel/hash.h"
#include "kernel/setup/setup.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

void output_new(struct output *output, struct engine *engine)
{
    *output = (struct output){
        .engine = engine,
        .streams = pool_zeroed(&engine->pool, engine->streams.count, sizeof(struct stream)),
        .earliest = WEFT_NEVER,
        .failed_at = -1,
    };
}

static const char *path_of(const struct output *output, uint32_t stream)
{
    return output->engine->streams.items[stream].path;
}

static bool same_file(const char *a, const char *b)
{
    struct stat first;
    struct stat second;
    return b && stat(a, &first) == 0 && stat(b, &second) == 0 && S_ISREG(first.st_mode) &&
           first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

static void refuse_if_in_use(const struct output *output, uint32_t stream)
{
    struct engine *engine = output->engine;
    const char *path = path_of(output, stream);
    const struct input_file *inputs = (const void *)engine->inputs.data;
    for (size_t i = 0; i < engine->inputs.used / sizeof *inputs; i++)
        if (same_file(path, inputs[i].path))
            refuse_run(engine, "cannot write %s: the run reads that file", path);
    bool twice = same_file(path, engine->plan->checkpoint_path);
    for (uint32_t other = 0; other < stream; other++)
        twice |= same_file(path, path_of(output, other));
    if (twice)
        refuse_run(engine, "cannot write %s: two outputs name that file", path);
}

static bool is_regular(FILE *file, uint64_t *length)
{
    struct stat status;
    bool regular = fstat(fileno(file), &status) == 0 && S_ISREG(status.st_mode);
    *length = regular ? (uint64_t)status.st_size : 0;
    return regular;
}

uint64_t output_tail_hash(const struct output *output, uint32_t stream)
{
    char tail[4096];
    uint64_t length = 0;
    FILE *written = output->streams[stream].file;
    if (!written || !is_regular(written, &length))
        return 0;
    length = output->streams[stream].length;
    size_t wanted = length < sizeof tail ? length : sizeof tail;
    int file = open(path_of(output, stream), O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return 0;
    ssize_t got = pread(file, tail, wanted, (off_t)(length - wanted));
    close(file);
    return hash_bytes(0, tail, got < 0 ? 0 : (size_t)got);
}

void output_open(struct output *output)
{
    struct engine *engine = output->engine;
    const struct plan *plan = engine->plan;
    uint32_t count = engine->streams.count;
    uint64_t length = 0;
    for (uint32_t i = 0; i < count; i++) {
        struct stream *stream = &output->streams[i];
        if (i + 1 == engine->trace_stream ? plan->discard_trace : plan->discard_output)
            continue;
        stream->file = fopen(path_of(output, i), "ae");
        if (!stream->file)
            refuse_run(engine, "cannot write %s: %s", path_of(output, i), strerror(errno));
        refuse_if_in_use(output, i);
        if (stream->length && is_regular(stream->file, &length) &&
            (length < stream->length || output_tail_hash(output, i) != stream->tail_hash))
            refuse_run(engine,
                       "cannot resume: the output file %s no longer holds the %" PRIu64
                       " bytes that it had when the checkpoint was saved",
                       path_of(output, i), stream->length);
    }
    for (uint32_t i = 0; i < count; i++) {
        const struct stream *stream = &output->streams[i];
        if (stream->file && is_regular(stream->file, &length) &&
            ftruncate(fileno(stream->file), (off_t)stream->length) != 0)
            refuse_run(engine, "cannot write %s: %s", path_of(output, i), strerror(errno));
    }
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
    struct stream *stream = &output->streams[note->target];
    stream->hash = hash_bytes(stream->hash, weft_payload(note), note->size);
    stream->length += note->size;
    if (stream->file && fwrite_unlocked(weft_payload(note), note->size, 1, stream->file) != 1)
        escape_with(escape, "cannot write %s: %s", path_of(output, note->target), strerror(errno));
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
    for (uint32_t i = 0; i < output->engine->streams.count; i++)
        if (output->streams[i].file && fflush(output->streams[i].file) != 0)
            escape_with(&worker->escape, "cannot write %s: %s", path_of(output, i),
                        strerror(errno));
}

bool output_sync(struct output *output)
{
    uint64_t length = 0;
    for (uint32_t i = 0; i < output->engine->streams.count; i++) {
        FILE *file = output->streams[i].file;
        if (file && is_regular(file, &length) && fdatasync(fileno(file)) != 0)
            return run_failed(&output->engine->escape.error, "cannot write %s: %s",
                              path_of(output, i), strerror(errno));
    }
    return true;
}

void output_close(struct output *output)
{
    for (uint32_t i = 0; i < output->engine->streams.count; i++) {
        FILE *file = output->streams[i].file;
        output->streams[i].file = NULL;
        if (file && fclose(file) != 0)
            run_failed(&output->engine->escape.error, "cannot write %s: %s", path_of(output, i),
                       strerror(errno));
    }
}
