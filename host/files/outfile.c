/* A shared file gets at most PIPE_BUF bytes at a time, which a pipe takes whole and, once poll
 * has shown room, without blocking. */
#include "host/files/outfile.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

enum { BUFFER_BYTES = 16 << 10, NAP_MILLISECONDS = 20, GRACE_NAPS = 25 };

/* Relaxed: the request carries no data. */
static bool is_interrupted(const struct outfile *file)
{
    return atomic_load_explicit(file->interrupt, memory_order_relaxed);
}

/* The file may also be named outright, as in `trace=log >> log`. */
static int inherited_descriptor(const char *path)
{
    int named = named_descriptor(path);
    for (int standard = STDOUT_FILENO; named < 0 && standard <= STDERR_FILENO; standard++)
        named = names_file(path, standard) ? standard : -1;
    return named;
}

/* A copy of the descriptor shares its position, where opening the path again would not. */
static int share_descriptor(int descriptor)
{
    int flags = fcntl(descriptor, F_GETFL);
    if (flags >= 0 && (flags & O_ACCMODE) != O_RDONLY)
        return fcntl(descriptor, F_DUPFD_CLOEXEC, 0);
    errno = EBADF;
    return -1;
}

static int open_by_name(const struct outfile *file, const char *path)
{
    for (;;) {
        int descriptor = open(path, O_WRONLY | O_CREAT | O_APPEND | O_NONBLOCK | O_CLOEXEC, 0666);
        int problem = errno;
        struct stat status;
        if (descriptor >= 0 || problem != ENXIO || stat(path, &status) != 0 ||
            !S_ISFIFO(status.st_mode)) {
            errno = problem;
            return descriptor;
        }
        if (is_interrupted(file)) {
            errno = EINTR;
            return -1;
        }
        poll(NULL, 0, NAP_MILLISECONDS);
    }
}

bool outfile_open(struct outfile *file, const char *path, const atomic_bool *interrupt)
{
    *file = (struct outfile){.interrupt = interrupt};
    int inherited = inherited_descriptor(path);
    file->descriptor = inherited < 0 ? open_by_name(file, path) : share_descriptor(inherited);
    if (file->descriptor < 0 || fstat(file->descriptor, &file->status) != 0)
        return false;
    file->own = inherited < 0 && S_ISREG(file->status.st_mode);
    file->buffer = malloc(BUFFER_BYTES);
    return file->buffer != NULL;
}

/* After an interrupt, a reader that has taken nothing for half a second is given up on. */
static bool await_room(const struct outfile *file)
{
    struct pollfd wanted = {.fd = file->descriptor, .events = POLLOUT};
    for (int naps = 0; !file->dropped && naps < GRACE_NAPS; naps += is_interrupted(file))
        if (poll(&wanted, 1, NAP_MILLISECONDS) > 0)
            return true;
    return false;
}

static bool write_shared(struct outfile *file, const char *bytes, size_t size)
{
    for (size_t done = 0; done < size;) {
        size_t part = size - done < PIPE_BUF ? size - done : PIPE_BUF;
        const char *line_end = memrchr(bytes + done, '\n', part);
        part = line_end ? (size_t)(line_end + 1 - bytes) - done : part;
        if (!await_room(file)) {
            file->dropped += size - done;
            break;
        }
        ssize_t written = write(file->descriptor, bytes + done, part);
        if (written < 0 && errno != EINTR && errno != EAGAIN)
            return false;
        done += written < 0 ? 0 : (size_t)written;
    }
    return true;
}

static bool write_out(struct outfile *file, size_t size)
{
    bool good = file->own ? write_fully(file->descriptor, file->buffer, size)
                          : write_shared(file, file->buffer, size);
    file->used = good ? file->used - size : 0;
    memmove(file->buffer, file->buffer + size, file->used);
    return good;
}

bool outfile_flush(struct outfile *file)
{
    if (file->own || !file->used)
        return !file->used || write_out(file, file->used);
    const char *line_end = memrchr(file->buffer, '\n', file->used);
    if (line_end)
        return write_out(file, (size_t)(line_end + 1 - file->buffer));
    return file->used < BUFFER_BYTES || write_out(file, file->used);
}

bool outfile_write(struct outfile *file, const void *bytes, size_t size)
{
    for (size_t done = 0; done < size;) {
        if (file->used == BUFFER_BYTES && !outfile_flush(file))
            return false;
        size_t room = BUFFER_BYTES - file->used;
        size_t part = size - done < room ? size - done : room;
        memcpy(file->buffer + file->used, (const char *)bytes + done, part);
        file->used += part;
        done += part;
    }
    return true;
}

bool outfile_close(struct outfile *file)
{
    if (file->descriptor < 0)
        return true;
    int problem = !file->used || write_out(file, file->used) ? 0 : errno;
    if (close(file->descriptor) != 0 && !problem)
        problem = errno;
    free(file->buffer);
    file->buffer = NULL;
    file->descriptor = -1;
    errno = problem;
    return !problem;
}
