/* Locks the checkpoint and its draft, and renames the draft once it is on the disk. */
#include "host/checkpoint/writer.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio_ext.h>
#include <stdlib.h>
#include <unistd.h>

enum { DRAFT_TRIES = 50, TRY_MILLISECONDS = 10 };

/* ---- Locks ---- */

/* NULL with errno set, to EBUSY if another run has the file. */
static FILE *open_locked(const char *path, int flags, const struct warnings *warnings)
{
    int file = open(path, flags | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC, 0666);
    if (file < 0)
        return NULL;
    enum lock lock = lock_file(file, path);
    if (lock == LOCK_UNSUPPORTED && warnings)
        warn_of_no_locks(warnings, path);
    FILE *stream = lock == LOCK_TAKEN_BY_OTHER ? NULL : fdopen(file, flags == O_RDONLY ? "r" : "w");
    if (stream)
        return stream;
    int problem = lock == LOCK_TAKEN_BY_OTHER ? EBUSY : errno;
    close(file);
    errno = problem;
    return NULL;
}

/* True also if there is no checkpoint yet. Over NFS, a lock needs a file that is open to write. */
static bool lock_saved(struct writer *writer)
{
    if (!writer->saved)
        writer->saved = open_locked(writer->path.text, O_WRONLY, NULL);
    if (!writer->saved && errno == EACCES)
        writer->saved = open_locked(writer->path.text, O_RDONLY, NULL);
    return writer->saved || errno == ENOENT;
}

static void drop_draft(struct writer *writer)
{
    if (!writer->draft)
        return;
    unlink(writer->draft_path.text);
    fclose(writer->draft);
    writer->draft = NULL;
}

static void drop_saved(struct writer *writer)
{
    if (writer->saved)
        fclose(writer->saved);
    writer->saved = NULL;
}

static const char *reason(int problem)
{
    return problem == EBUSY ? "another run is saving to it" : strerror(problem);
}

static bool holds_something_else(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && !(S_ISREG(status.st_mode) && status.st_size == 0) &&
           !is_checkpoint(path);
}

/* A link is followed, not replaced. It may lead to a file that does not exist yet. */
static struct path follow_link(const char *path)
{
    struct path target = {""};
    if (realpath(path, target.text))
        return target;
    target = (struct path){""};
    if (readlink(path, target.text, sizeof target.text - 1) < 0)
        return path_format("%s", path);
    return *target.text == '/' ? target : path_format("%s/%s", path_folder(path).text, target.text);
}

bool writer_claim(struct writer *writer, const char *path, const struct warnings *warnings,
                  struct error *error)
{
    if (holds_something_else(path))
        return bad_input(error, "cannot write the checkpoint %s: something else has that name",
                         path);
    writer->path = follow_link(path);
    writer->draft_path = path_format("%s.part", writer->path.text);
    if (lock_saved(writer))
        writer->draft = open_locked(writer->draft_path.text, O_WRONLY | O_CREAT, warnings);
    /* Another run may have renamed its first draft meanwhile. */
    return (writer->draft && lock_saved(writer)) ||
           bad_input(error, "cannot write the checkpoint %s: %s", path, reason(errno));
}

void writer_settle(struct writer *writer)
{
    if (writer->saved && names_file(writer->path.text, fileno(writer->saved)))
        drop_draft(writer);
    else
        drop_saved(writer);
}

void writer_close(struct writer *writer)
{
    drop_draft(writer);
    drop_saved(writer);
}

/* ---- Writing ---- */

static void note_failure(struct writer *writer, bool failed)
{
    if (failed && !writer->problem)
        writer->problem = errno ? errno : EIO;
}

static void put(struct writer *writer, const void *bytes, size_t size)
{
    if (!writer->problem && size)
        note_failure(writer, fwrite(bytes, size, 1, writer->draft) != 1);
}

static bool empty_draft(struct writer *writer)
{
    __fpurge(writer->draft);
    rewind(writer->draft);
    return ftruncate(fileno(writer->draft), 0) == 0;
}

/* A run that is being refused may hold the draft for a moment. */
void writer_begin(struct writer *writer)
{
    for (int tries = 0; !writer->draft && tries < DRAFT_TRIES; tries++) {
        writer->draft = open_locked(writer->draft_path.text, O_WRONLY | O_CREAT, NULL);
        if (!writer->draft && errno != EBUSY)
            break;
        poll(NULL, 0, writer->draft ? 0 : TRY_MILLISECONDS);
    }
    writer->problem = 0;
    writer->section_bytes = writer->checksum = 0;
    note_failure(writer, !writer->draft || !empty_draft(writer));
    struct file_head head = {.version = FORMAT_VERSION, .byte_order = FORMAT_BYTE_ORDER};
    memcpy(head.magic, CHECKPOINT_MAGIC, sizeof head.magic);
    put(writer, &head, sizeof head);
}

/* Takes bytes up to the end of the section's head or of the section, and gives their number. */
static size_t add_part(struct writer *writer, const void *bytes, size_t size)
{
    const size_t head_size = sizeof writer->head;
    bool in_head = writer->section_bytes < head_size;
    uint64_t left = head_size + (in_head ? 0 : writer->head.size) - writer->section_bytes;
    size_t part = size < left ? size : left;
    if (in_head)
        memcpy((char *)&writer->head + writer->section_bytes, bytes, part);
    else
        hasher_add(&writer->hasher, bytes, part);
    put(writer, bytes, part);
    writer->section_bytes += part;
    if (writer->section_bytes == head_size)
        checksum_begin(&writer->hasher, writer->checksum, &writer->head);
    if (writer->section_bytes >= head_size &&
        writer->section_bytes - head_size == writer->head.size) {
        writer->checksum = hasher_end(&writer->hasher);
        put(writer, &writer->checksum, sizeof writer->checksum);
        writer->section_bytes = 0;
    }
    return part;
}

void writer_add(struct writer *writer, const void *bytes, size_t size)
{
    for (size_t done = 0; done < size;)
        done += add_part(writer, (const char *)bytes + done, size - done);
}

/* Makes the new name outlast a power cut, where the file system can. */
static void sync_folder(const struct writer *writer)
{
    int folder =
        open(path_format("%s/", path_folder(writer->path.text).text).text, O_RDONLY | O_CLOEXEC);
    if (folder < 0)
        return;
    fsync(folder);
    close(folder);
}

bool writer_end(struct writer *writer, bool whole, struct error *error)
{
    writer_add(writer, &(struct section_head){SECTION_END, 0}, sizeof writer->head);
    if (whole && !writer->problem)
        note_failure(writer, fflush(writer->draft) != 0 || fsync(fileno(writer->draft)) != 0 ||
                                 rename(writer->draft_path.text, writer->path.text) != 0);
    if (whole && !writer->problem) {
        sync_folder(writer);
        drop_saved(writer);
        writer->saved = writer->draft;
        writer->draft = NULL;
        return true;
    }
    if (writer->saved)
        drop_draft(writer);
    else if (writer->draft)
        empty_draft(writer);
    return whole && run_failed(error, "cannot write the checkpoint %s: %s", writer->path.text,
                               reason(writer->problem));
}
