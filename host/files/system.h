/* Small questions and tasks for the file system. */
#ifndef HOST_FILES_SYSTEM_H
#define HOST_FILES_SYSTEM_H

#include "base/error.h"

#include <limits.h>
#include <sys/stat.h>

/* A path by value. One that is too long becomes empty, which names no file. */
struct path {
    char text[PATH_MAX];
};

WEFT_PRINTF(1, 2) struct path path_format(const char *format, ...);
/* Both take an absolute path. The folder has no slash at its end, so that of "/x" is "". */
struct path path_folder(const char *path);
const char *path_name(const char *path);

bool file_exists(const char *path);
/* True also for a link that leads nowhere. */
bool name_is_taken(const char *path);
/* The first of PATH, PATH~1, PATH~2, ... that is not taken. */
struct path free_name(const char *path);
/* Calls `visit` with the path of each entry of a folder, in no order. It must not abort. */
void visit_folder(const char *folder, void (*visit)(void *argument, const char *path),
                  void *argument);

static inline bool same_inode(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

/* Whether both exist and are one file. `b` may be NULL. */
bool same_file(const char *a, const char *b);
/* Whether the path, which may be NULL, leads to this open file. */
bool names_file(const char *path, int file);

#define CHECKPOINT_MAGIC "WEFTCKPT"

/* Whether this is a regular file that starts as a checkpoint does. */
bool is_checkpoint(const char *path);

/* The descriptor that a path such as /dev/stdout or /dev/fd/3 stands for, or -1. */
int named_descriptor(const char *path);

enum lock { LOCK_HELD, LOCK_TAKEN_BY_OTHER, LOCK_UNSUPPORTED };

/* Locks a file that was opened by this path, until it is closed or the process ends. A file that
 * has lost that name meanwhile counts as taken. */
enum lock lock_file(int file, const char *path);
/* Whether a run, which may be this one, has locked the file. */
bool is_locked(const char *path);
void warn_of_no_locks(const struct warnings *warnings, const char *path);

/* These leave errno set when they give false. */
bool write_fully(int file, const void *bytes, size_t size);
bool read_fully(int file, void *bytes, size_t size, uint64_t offset);
/* Fails if the name `to` is taken. */
bool rename_to_new(const char *from, const char *to);
/* Makes a new file with the first `size` bytes of another. It gets its name only when it is whole
 * and on the disk. */
bool copy_to_new(const char *from, const char *to, uint64_t size);

#endif
