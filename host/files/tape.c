/* Appends at the file's end and reads at its front, through one stdio buffer. */
#include "host/files/tape.h"

#include "host/files/system.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

static _Noreturn void fail(const struct tape *tape, struct abort_context *abort)
{
    const char *cure = errno == EMFILE ? "raise `ulimit -n`" : "make room there";
    abort_run(abort, "cannot hold output in a temporary file in %s: %s; %s, or raise memory_limit",
              tape->folder, strerror(errno), cure);
}

static FILE *open_temporary(const char *folder)
{
    struct path path = path_format("%s/.weft-XXXXXX", folder);
    int file = mkostemp(path.text, O_CLOEXEC);
    if (file < 0)
        return NULL;
    unlink(path.text);
    FILE *stream = fdopen(file, "w+");
    if (!stream)
        close(file);
    return stream;
}

void tape_append(struct tape *tape, struct abort_context *abort, const weft_event *header,
                 const void *bytes)
{
    if (!tape->file)
        tape->file = open_temporary(tape->folder);
    if (!tape->file || (tape->reading && fseeko(tape->file, 0, SEEK_END) != 0))
        fail(tape, abort);
    tape->reading = false;
    if (!tape->count++)
        tape->first = *header;
    else
        fwrite(header, sizeof *header, 1, tape->file);
    fwrite(bytes, 1, header->size, tape->file);
    if (ferror_unlocked(tape->file))
        fail(tape, abort);
}

void tape_take(struct tape *tape, struct abort_context *abort, void *bytes)
{
    size_t size = tape->first.size;
    if ((!tape->reading && fseeko(tape->file, tape->read_at, SEEK_SET) != 0) ||
        fread(bytes, 1, size, tape->file) != size ||
        (--tape->count && fread(&tape->first, sizeof tape->first, 1, tape->file) != 1))
        fail(tape, abort);
    tape->reading = true;
    tape->read_at += (off_t)(size + sizeof tape->first);
    if (!tape->count)
        tape_close(tape);
}

void tape_close(struct tape *tape)
{
    if (tape->file)
        fclose(tape->file);
    *tape = (struct tape){.folder = tape->folder};
}
