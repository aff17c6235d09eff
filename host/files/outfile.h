/* One buffered output file.
 *
 * A regular file that the run opens by name is its *own*: the run locks it, and may cut it back.
 * Anything else is shared with others: a pipe, a device, or a file that the shell opened. That
 * is only ever appended to, in whole lines. */
#ifndef HOST_FILES_OUTFILE_H
#define HOST_FILES_OUTFILE_H

#include "host/files/system.h"

#include <stdatomic.h>

struct outfile {
    int descriptor; /* -1 if it is closed */
    bool own;
    struct stat status;
    const atomic_bool *interrupt; /* ends a wait for a pipe's reader */
    uint64_t dropped;             /* bytes that were given up on after that */
    char *buffer;
    size_t used;
};

/* The functions that give false leave errno set. */

/* Opens it and changes nothing, but creates a file that is missing. A FIFO waits for its reader,
 * or gives EINTR at an interrupt. */
bool outfile_open(struct outfile *file, const char *path, const atomic_bool *interrupt);
bool outfile_write(struct outfile *file, const void *bytes, size_t size);
/* Writes what is buffered, but for the unfinished last line of a shared file. */
bool outfile_flush(struct outfile *file);
/* It accepts one that is closed. */
bool outfile_close(struct outfile *file);

#endif
