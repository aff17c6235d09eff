/* Writes sections to a draft file, and renames the draft once it is on disk. */
#include "host/checkpoint/writer.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

static void note_failure(struct writer *writer, bool failed)
{
    if (failed && !writer->problem)
        writer->problem = errno ? errno : EIO;
}

static void put(struct writer *writer, const void *bytes, size_t size)
{
    if (!writer->problem && size)
        note_failure(writer, fwrite(bytes, size, 1, writer->file) != 1);
}

/* The lock keeps two runs with one path from mixing their drafts. It is held until the
 * draft has been renamed or removed. A file system may have no locks. */
static FILE *open_draft(const char *path)
{
    int file = open(path, O_WRONLY | O_CREAT | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC, 0666);
    if (file < 0)
        return NULL;
    struct stat opened;
    struct stat named;
    bool taken = (flock(file, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) ||
                 fstat(file, &opened) != 0 || stat(path, &named) != 0 ||
                 opened.st_ino != named.st_ino;
    FILE *stream = !taken && ftruncate(file, 0) == 0 ? fdopen(file, "w") : NULL;
    if (stream)
        return stream;
    int problem = taken ? EBUSY : errno;
    close(file);
    errno = problem;
    return NULL;
}

static const char *reason(const struct writer *writer)
{
    return writer->problem == EBUSY ? "another run is saving to it" : strerror(writer->problem);
}

void writer_open(struct writer *writer, const char *path)
{
    *writer = (struct writer){0};
    /* A link is followed, not replaced. */
    if (!realpath(path, writer->path))
        snprintf(writer->path, sizeof writer->path, "%s", path);
    snprintf(writer->folder, sizeof writer->folder, "%.*s", (int)(strrchr(path, '/') - path), path);
    snprintf(writer->draft, sizeof writer->draft, "%s.part", writer->path);
    writer->file = open_draft(writer->draft);
    note_failure(writer, !writer->file);
    struct file_head head = {.version = FORMAT_VERSION, .byte_order = FORMAT_BYTE_ORDER};
    memcpy(head.magic, FORMAT_MAGIC, sizeof head.magic);
    put(writer, &head, sizeof head);
}

void writer_section(struct writer *writer, uint64_t type, const void *bytes, size_t size)
{
    struct section_head head = {type, size};
    writer->checksum = section_checksum(writer->checksum, &head, bytes);
    put(writer, &head, sizeof head);
    put(writer, bytes, size);
    put(writer, &writer->checksum, sizeof writer->checksum);
}

/* Makes the new name outlast a power cut, where the file system can. */
static void sync_folder(const struct writer *writer)
{
    int folder = open(*writer->folder ? writer->folder : "/", O_RDONLY | O_CLOEXEC);
    if (folder < 0)
        return;
    fsync(folder);
    close(folder);
}

void writer_close(struct writer *writer, struct error *error)
{
    writer_section(writer, SECTION_END, "", 0);
    bool wanted = error->status == WEFT_OK;
    if (wanted && !writer->problem)
        note_failure(writer, fflush(writer->file) != 0 || fsync(fileno(writer->file)) != 0 ||
                                 rename(writer->draft, writer->path) != 0);
    if (writer->problem)
        run_failed(error, "cannot write the checkpoint %s: %s", writer->path, reason(writer));
    if (error->status == WEFT_OK)
        sync_folder(writer);
    else if (writer->file)
        unlink(writer->draft);
    if (writer->file)
        fclose(writer->file);
}

static bool holds_something_else(const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0 || (S_ISREG(status.st_mode) && status.st_size == 0))
        return false;
    char magic[sizeof FORMAT_MAGIC] = "";
    FILE *file = S_ISREG(status.st_mode) ? fopen(path, "re") : NULL;
    bool checkpoint = file && fgets(magic, sizeof magic, file) && strcmp(magic, FORMAT_MAGIC) == 0;
    if (file)
        fclose(file);
    return !checkpoint;
}

bool writer_check(const char *path, struct error *error)
{
    if (holds_something_else(path))
        return bad_input(error, "cannot write the checkpoint %s: something else has that name",
                         path);
    struct writer writer;
    writer_open(&writer, path);
    if (!writer.file)
        return bad_input(error, "cannot write the checkpoint %s: %s", path, reason(&writer));
    unlink(writer.draft);
    fclose(writer.file);
    return true;
}
