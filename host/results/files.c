/* Makes sure that no output overwrites what a run needs, and writes the streams. */
#include "host/results/files.h"

#include "base/hash.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

void files_new(struct files *files, struct context *context)
{
    const struct declarations *declared = &context->model.streams;
    *files =
        (struct files){context, pool_zeroed(&context->pool, declared->count, sizeof(struct stream)),
                       declared->count};
    for (uint32_t i = 0; i < files->count; i++)
        files->streams[i] = (struct stream){.path = declared->items[i].path, .file.descriptor = -1};
}

static bool is_discarded(const struct context *context, uint32_t index)
{
    return index + 1 == context->model.trace_stream ? context->plan->discard_trace
                                                    : context->plan->discard_output;
}

static _Noreturn void refuse_file(const struct files *files, const char *path, const char *reason)
{
    refuse_run(&files->context->abort, "cannot write %s: %s", path, reason);
}

/* ---- Claiming ---- */

static bool is_read(const struct context *context, const char *path, const char *resumed)
{
    const struct plan *plan = context->plan;
    bool read = same_file(path, resumed);
    const struct input_file *inputs = (const void *)context->inputs.data;
    for (size_t i = 0; i < context->inputs.used / sizeof *inputs; i++)
        read |= same_file(path, inputs[i].path);
    for (size_t i = 0; i < plan->settings->file_count; i++)
        read |= same_file(path, plan->settings->files[i]);
    for (uint32_t kind = WEFT_KIND_MODEL; kind < PLAN_PLUGINS_END; kind++)
        read |= plan_plugin(plan, kind) && same_file(path, plan_plugin(plan, kind)->path);
    return read;
}

/* Any number of writers may share a terminal or /dev/null. */
static void refuse_if_in_use(const struct files *files, const struct stream *stream,
                             const struct file_guards *guards)
{
    const struct stat *status = &stream->file.status;
    const char *path = stream->path;
    bool device = S_ISCHR(status->st_mode);
    if (S_ISREG(status->st_mode) && is_read(files->context, path, guards->resumed))
        refuse_file(files, path, "the run reads that file");
    bool twice = same_file(path, files->context->plan->checkpoint_path);
    for (const struct stream *other = files->streams; other != stream; other++)
        twice |= other->file.descriptor >= 0 && same_inode(status, &other->file.status);
    if (twice && !device)
        refuse_file(files, path, "two outputs name that file");
    if (guards->reserved >= 0 && names_file(path, guards->reserved) &&
        (!device || (isatty(guards->reserved) && named_descriptor(path) == guards->reserved)))
        refuse_run(&files->context->abort, "cannot write %s: %s goes there", path,
                   guards->reserved_for);
    if (stream->file.own && is_checkpoint(path))
        refuse_file(files, path, "it holds a checkpoint");
}

static void open_stream(const struct files *files, struct stream *stream)
{
    if (outfile_open(&stream->file, stream->path, files->context->interrupt))
        return;
    if (errno != EINTR)
        refuse_file(files, stream->path, strerror(errno));
    interrupted(&files->context->abort.error, "interrupted while waiting for a reader of %s",
                stream->path);
    abort_now(&files->context->abort);
}

static void lock_stream(const struct files *files, const struct stream *stream)
{
    enum lock lock = lock_file(stream->file.descriptor, stream->path);
    if (lock == LOCK_TAKEN_BY_OTHER)
        refuse_file(files, stream->path, "another run is writing it");
    if (lock == LOCK_UNSUPPORTED)
        warn_of_no_locks(files->context->warnings, stream->path);
}

uint64_t file_tail_hash(const char *path, uint64_t length)
{
    char tail[4096];
    size_t wanted = length < sizeof tail ? length : sizeof tail;
    int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (file < 0)
        return 0;
    bool whole = read_fully(file, tail, wanted, length - wanted);
    close(file);
    return whole ? hash_bytes(0, tail, wanted) : 0;
}

uint64_t stream_tail_hash(const struct stream *stream)
{
    return stream->file.own ? file_tail_hash(stream->path, stream->length) : 0;
}

static void require_saved_bytes(const struct files *files, const struct stream *stream,
                                const char *path)
{
    uint64_t hash = file_tail_hash(path, stream->length);
    if (!hash || hash != stream->tail_hash)
        refuse_run(&files->context->abort,
                   "cannot resume: the output file %s no longer holds the %" PRIu64
                   " bytes that it had when the checkpoint was saved",
                   path, stream->length);
}

static void copy_file(const struct files *files, const char *from, const char *to, uint64_t size)
{
    if (!copy_to_new(from, to, size))
        refuse_run(&files->context->abort, "cannot copy %s to %s: %s", from, to, strerror(errno));
}

static void claim(const struct files *files, struct stream *stream,
                  const struct file_guards *guards)
{
    if (stream->length && !file_exists(stream->path)) {
        const char *saved = *stream->saved_path ? stream->saved_path : stream->path;
        require_saved_bytes(files, stream, saved);
        copy_file(files, saved, stream->path, stream->length);
        warning(files->context->warnings, "the output goes on in %s, a copy of %s", stream->path,
                saved);
    }
    open_stream(files, stream);
    refuse_if_in_use(files, stream, guards);
    if (stream->file.own)
        lock_stream(files, stream);
    if (stream->file.own && stream->length)
        require_saved_bytes(files, stream, stream->path);
}

void files_claim(struct files *files, const struct file_guards *guards)
{
    for (uint32_t i = 0; i < files->count; i++)
        if (!is_discarded(files->context, i))
            claim(files, &files->streams[i], guards);
}

struct stream *files_find(const struct files *files, const char *path)
{
    for (uint32_t i = 0; i < files->count; i++)
        if (files->streams[i].file.own && names_file(path, files->streams[i].file.descriptor))
            return &files->streams[i];
    return NULL;
}

/* Renaming costs neither time nor room, but it would break a link, and a resumed stream still
 * needs its bytes. */
void files_keep_contents(const struct files *files, struct stream *stream, const char *kept)
{
    struct stat named = {0};
    if (lstat(stream->path, &named) != 0 || !S_ISREG(named.st_mode) || named.st_nlink > 1 ||
        stream->length) {
        copy_file(files, stream->path, kept, (uint64_t)stream->file.status.st_size);
        return;
    }
    if (!rename_to_new(stream->path, kept))
        refuse_run(&files->context->abort, "cannot rename %s to %s: %s", stream->path, kept,
                   strerror(errno));
    outfile_close(&stream->file);
    open_stream(files, stream);
    fchmod(stream->file.descriptor, named.st_mode & 0777);
    if (lock_file(stream->file.descriptor, stream->path) == LOCK_TAKEN_BY_OTHER)
        refuse_file(files, stream->path, "another run is writing it");
}

void files_begin(struct files *files)
{
    for (uint32_t i = 0; i < files->count; i++) {
        const struct stream *stream = &files->streams[i];
        if (stream->file.own && ftruncate(stream->file.descriptor, (off_t)stream->length) != 0)
            refuse_file(files, stream->path, strerror(errno));
    }
}

/* ---- Writing ---- */

static bool note_failure(const struct files *files, const struct stream *stream)
{
    return run_failed(&files->context->abort.error, "cannot write %s: %s", stream->path,
                      strerror(errno));
}

void files_write(struct files *files, uint32_t index, const void *bytes, size_t size)
{
    struct stream *stream = &files->streams[index];
    stream->hash = hash_bytes(stream->hash, bytes, size);
    stream->length += size;
    if (stream->file.descriptor < 0 || outfile_write(&stream->file, bytes, size))
        return;
    note_failure(files, stream);
    abort_now(&files->context->abort);
}

void files_flush(struct files *files)
{
    for (uint32_t i = 0; i < files->count; i++)
        if (!outfile_flush(&files->streams[i].file)) {
            note_failure(files, &files->streams[i]);
            abort_now(&files->context->abort);
        }
}

bool files_sync(struct files *files)
{
    for (uint32_t i = 0; i < files->count; i++) {
        const struct stream *stream = &files->streams[i];
        if (stream->file.own && fdatasync(stream->file.descriptor) != 0)
            return note_failure(files, stream);
    }
    return true;
}

void files_close(struct files *files)
{
    for (uint32_t i = 0; i < files->count; i++) {
        struct stream *stream = &files->streams[i];
        if (!outfile_close(&stream->file))
            note_failure(files, stream);
        if (stream->file.dropped)
            warning(files->context->warnings,
                    "nothing was reading %s, so its last %" PRIu64 " bytes were not written",
                    stream->path, stream->file.dropped);
        stream->file.dropped = 0;
    }
}

/* The system's temporary folder is often in memory, and so comes second. */
const char *files_temporary_folder(struct context *context)
{
    const struct declarations *streams = &context->model.streams;
    for (uint32_t i = 0; i < streams->count; i++) {
        const char *path = streams->items[i].path;
        struct path folder = path_folder(path);
        if (!is_discarded(context, i) && !same_file(folder.text, "/dev") &&
            named_descriptor(path) < 0 && access(folder.text, W_OK) == 0)
            return pool_text(&context->pool, folder.text);
    }
    const char *named = secure_getenv("TMPDIR");
    return pool_text(&context->pool, named && *named ? named : "/tmp");
}
