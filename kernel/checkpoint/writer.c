#include "kernel/checkpoint/writer.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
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

void writer_open(struct writer *writer, const char *path)
{
    *writer = (struct writer){0};
    /* A link is followed, not replaced. */
    if (!realpath(path, writer->path))
        snprintf(writer->path, sizeof writer->path, "%s", path);
    snprintf(writer->folder, sizeof writer->folder, "%.*s", (int)(strrchr(path, '/') - path), path);
    snprintf(writer->draft, sizeof writer->draft, "%s.part", writer->path);
    unlink(writer->draft);
    writer->file = fopen(writer->draft, "wxe");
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
    if (writer->file) {
        note_failure(writer, fflush(writer->file) != 0 || (wanted && fsync(fileno(writer->file))));
        note_failure(writer, fclose(writer->file) != 0);
    }
    if (wanted && !writer->problem)
        note_failure(writer, rename(writer->draft, writer->path) != 0);
    if (writer->problem)
        run_failed(error, "cannot write the checkpoint %s: %s", writer->path,
                   strerror(writer->problem));
    if (error->status == WEFT_OK)
        sync_folder(writer);
    else
        unlink(writer->draft);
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
        return bad_input(error, "cannot write the checkpoint %s: %s", path,
                         strerror(writer.problem));
    fclose(writer.file);
    unlink(writer.draft);
    return true;
}
