/* Opens, checks, cuts back, writes and syncs output files. */
#include "host/results/files.h"

#include "base/hash.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *path_of(const struct output *output, uint32_t stream)
{
    return output->context->model.streams.items[stream].path;
}

static bool same_file(const char *a, const char *b)
{
    struct stat first;
    struct stat second;
    return b && stat(a, &first) == 0 && stat(b, &second) == 0 && S_ISREG(first.st_mode) &&
           first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

static bool is_read(const struct context *context, const char *path, const char *resumed)
{
    const struct plan *plan = context->plan;
    bool read = same_file(path, resumed);
    const struct input_file *inputs = (const void *)context->inputs.data;
    for (size_t i = 0; i < context->inputs.used / sizeof *inputs; i++)
        read |= same_file(path, inputs[i].path);
    for (size_t i = 0; i < plan->settings->file_count; i++)
        read |= same_file(path, plan->settings->files[i]);
    for (uint32_t kind = WEFT_KIND_MODEL; kind <= WEFT_KIND_TRANSPORT; kind++)
        read |= plan_plugin(plan, kind) && same_file(path, plan_plugin(plan, kind)->path);
    return read;
}

static void refuse_if_in_use(const struct output *output, uint32_t stream, const char *resumed)
{
    struct context *context = output->context;
    const char *path = path_of(output, stream);
    if (is_read(context, path, resumed))
        refuse_run(&context->abort, "cannot write %s: the run reads that file", path);
    bool twice = same_file(path, context->plan->checkpoint_path);
    for (uint32_t other = 0; other < stream; other++)
        twice |= same_file(path, path_of(output, other));
    if (twice)
        refuse_run(&context->abort, "cannot write %s: two outputs name that file", path);
}

static bool is_regular(FILE *file, uint64_t *length)
{
    struct stat status;
    bool regular = fstat(fileno(file), &status) == 0 && S_ISREG(status.st_mode);
    *length = regular ? (uint64_t)status.st_size : 0;
    return regular;
}

uint64_t files_tail_hash(const struct output *output, uint32_t stream)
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

void files_open(struct output *output, const char *resumed)
{
    struct context *context = output->context;
    const struct plan *plan = context->plan;
    uint32_t count = context->model.streams.count;
    uint64_t length = 0;
    for (uint32_t i = 0; i < count; i++) {
        struct stream *stream = &output->streams[i];
        if (i + 1 == context->model.trace_stream ? plan->discard_trace : plan->discard_output)
            continue;
        stream->file = fopen(path_of(output, i), "ae");
        if (!stream->file)
            refuse_run(&context->abort, "cannot write %s: %s", path_of(output, i), strerror(errno));
        refuse_if_in_use(output, i, resumed);
        if (stream->length && is_regular(stream->file, &length) &&
            (length < stream->length || files_tail_hash(output, i) != stream->tail_hash))
            refuse_run(&context->abort,
                       "cannot resume: the output file %s no longer holds the %" PRIu64
                       " bytes that it had when the checkpoint was saved",
                       path_of(output, i), stream->length);
    }
    for (uint32_t i = 0; i < count; i++) {
        const struct stream *stream = &output->streams[i];
        if (stream->file && is_regular(stream->file, &length) &&
            ftruncate(fileno(stream->file), (off_t)stream->length) != 0)
            refuse_run(&context->abort, "cannot write %s: %s", path_of(output, i), strerror(errno));
    }
}

static _Noreturn void fail_to_write(const struct output *output, uint32_t stream)
{
    abort_run(&output->context->abort, "cannot write %s: %s", path_of(output, stream),
              strerror(errno));
}

void files_write(struct output *output, uint32_t index, const void *bytes, size_t size)
{
    struct stream *stream = &output->streams[index];
    stream->hash = hash_bytes(stream->hash, bytes, size);
    stream->length += size;
    if (stream->file && fwrite_unlocked(bytes, size, 1, stream->file) != 1)
        fail_to_write(output, index);
}

void files_flush(struct output *output)
{
    for (uint32_t i = 0; i < output->context->model.streams.count; i++)
        if (output->streams[i].file && fflush(output->streams[i].file) != 0)
            fail_to_write(output, i);
}

bool files_sync(struct output *output)
{
    uint64_t length = 0;
    for (uint32_t i = 0; i < output->context->model.streams.count; i++) {
        FILE *file = output->streams[i].file;
        if (file && is_regular(file, &length) && fdatasync(fileno(file)) != 0)
            return run_failed(&output->context->abort.error, "cannot write %s: %s",
                              path_of(output, i), strerror(errno));
    }
    return true;
}

void files_close(struct output *output)
{
    for (uint32_t i = 0; i < output->context->model.streams.count; i++) {
        FILE *file = output->streams[i].file;
        output->streams[i].file = NULL;
        if (file && fclose(file) != 0)
            run_failed(&output->context->abort.error, "cannot write %s: %s", path_of(output, i),
                       strerror(errno));
    }
}
