/* Paths, the identity of files, locks and copying. */
#include "host/files/system.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/file.h>
#include <unistd.h>

enum { MOST_LINKS = 8, COPY_BYTES = 32 << 10 };

struct path path_format(const char *format, ...)
{
    struct path path;
    va_list args;
    va_start(args, format);
    if (vsnprintf(path.text, sizeof path.text, format, args) >= (int)sizeof path.text)
        *path.text = '\0';
    va_end(args);
    return path;
}

const char *path_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

struct path path_folder(const char *path)
{
    const char *name = path_name(path);
    return path_format("%.*s", name == path ? 0 : (int)(name - 1 - path), path);
}

bool file_exists(const char *path)
{
    return access(path, F_OK) == 0;
}

bool name_is_taken(const char *path)
{
    struct stat status;
    return lstat(path, &status) == 0;
}

struct path free_name(const char *path)
{
    struct path name = path_format("%s", path);
    for (int number = 1; name_is_taken(name.text); number++)
        name = path_format("%s~%d", path, number);
    return name;
}

void visit_folder(const char *folder, void (*visit)(void *argument, const char *path),
                  void *argument)
{
    DIR *entries = opendir(path_format("%s/", folder).text);
    if (!entries)
        return;
    for (const struct dirent *entry; (entry = readdir(entries));)
        visit(argument, path_format("%s/%s", folder, entry->d_name).text);
    closedir(entries);
}

bool same_file(const char *a, const char *b)
{
    struct stat first;
    struct stat second;
    return b && stat(a, &first) == 0 && stat(b, &second) == 0 && same_inode(&first, &second);
}

bool names_file(const char *path, int file)
{
    struct stat named;
    struct stat opened;
    return path && stat(path, &named) == 0 && fstat(file, &opened) == 0 &&
           same_inode(&named, &opened);
}

bool is_checkpoint(const char *path)
{
    struct stat status;
    char magic[sizeof CHECKPOINT_MAGIC - 1];
    bool regular = stat(path, &status) == 0 && S_ISREG(status.st_mode);
    int file = regular ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    if (file < 0)
        return false;
    bool read = read_fully(file, magic, sizeof magic, 0);
    close(file);
    return read && memcmp(magic, CHECKPOINT_MAGIC, sizeof magic) == 0;
}

/* /dev/stdout and /dev/fd are links into /proc/self/fd, and users make links to those. */
int named_descriptor(const char *path)
{
    struct path at = path_format("%s", path);
    for (int links = 0; links < MOST_LINKS; links++) {
        struct path folder = path_folder(at.text);
        if (same_file(folder.text, "/proc/self/fd")) {
            char *end = NULL;
            long number = strtol(path_name(at.text), &end, 10);
            return *end || end == path_name(at.text) || number > INT_MAX ? -1 : (int)number;
        }
        struct path target = {""};
        if (readlink(at.text, target.text, sizeof target.text - 1) < 0)
            break;
        at = *target.text == '/' ? target : path_format("%s/%s", folder.text, target.text);
    }
    return -1;
}

enum lock lock_file(int file, const char *path)
{
    if (flock(file, LOCK_EX | LOCK_NB) != 0)
        return errno == EWOULDBLOCK ? LOCK_TAKEN_BY_OTHER : LOCK_UNSUPPORTED;
    return names_file(path, file) ? LOCK_HELD : LOCK_TAKEN_BY_OTHER;
}

/* Over NFS, a lock needs a file that is open to write. */
bool is_locked(const char *path)
{
    int file = open(path, O_RDWR | O_NONBLOCK | O_CLOEXEC);
    if (file < 0)
        return false;
    bool locked = lock_file(file, path) == LOCK_TAKEN_BY_OTHER;
    close(file);
    return locked;
}

void warn_of_no_locks(const struct warnings *warnings, const char *path)
{
    warning(warnings, "cannot lock %s, so nothing keeps another run from writing it too", path);
}

bool write_fully(int file, const void *bytes, size_t size)
{
    for (size_t done = 0; done < size;) {
        ssize_t written = write(file, (const char *)bytes + done, size - done);
        if (written < 0 && errno != EINTR)
            return false;
        done += written < 0 ? 0 : (size_t)written;
    }
    return true;
}

bool read_fully(int file, void *bytes, size_t size, uint64_t offset)
{
    for (size_t done = 0; done < size;) {
        ssize_t got = pread(file, (char *)bytes + done, size - done, (off_t)(offset + done));
        errno = got ? errno : ENODATA;
        if (got <= 0 && errno != EINTR)
            return false;
        done += got < 0 ? 0 : (size_t)got;
    }
    return true;
}

/* The folder is synced, since the caller may go on to cut the only other copy. */
bool rename_to_new(const char *from, const char *to)
{
    if (name_is_taken(to)) {
        errno = EEXIST;
        return false;
    }
    if (rename(from, to) != 0)
        return false;
    int folder = open(path_format("%s/", path_folder(to).text).text, O_RDONLY | O_CLOEXEC);
    if (folder >= 0) {
        fsync(folder);
        close(folder);
    }
    return true;
}

static bool copy_bytes(int from, int to, uint64_t size)
{
    char bytes[COPY_BYTES];
    for (uint64_t done = 0; done < size; done += sizeof bytes) {
        size_t part = size - done < sizeof bytes ? size - done : sizeof bytes;
        if (!read_fully(from, bytes, part, done) || !write_fully(to, bytes, part))
            return false;
    }
    return true;
}

/* The draft's name is fixed, so that the next try takes over what a kill has left. Gives errno. */
static int copy_by_draft(int source, mode_t mode, const char *to, uint64_t size)
{
    struct path path = path_format("%s/.weft-%s.part", path_folder(to).text, path_name(to));
    int draft = open(path.text, O_WRONLY | O_CREAT | O_NOFOLLOW | O_CLOEXEC, mode);
    if (draft < 0)
        return errno;
    int problem = lock_file(draft, path.text) == LOCK_TAKEN_BY_OTHER ? EBUSY : 0;
    if (!problem && !(ftruncate(draft, 0) == 0 && copy_bytes(source, draft, size) &&
                      fsync(draft) == 0 && rename_to_new(path.text, to))) {
        problem = errno;
        unlink(path.text);
    }
    close(draft);
    return problem;
}

bool copy_to_new(const char *from, const char *to, uint64_t size)
{
    int source = open(from, O_RDONLY | O_CLOEXEC);
    if (source < 0)
        return false;
    struct stat status;
    int problem = fstat(source, &status) == 0
                      ? copy_by_draft(source, (status.st_mode & 0777) | S_IWUSR, to, size)
                      : errno;
    close(source);
    errno = problem;
    return !problem;
}
