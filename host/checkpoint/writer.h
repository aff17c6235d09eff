/* Writes a checkpoint file, section by section. It is written beside the old one and
 * renamed over it, so there is a whole checkpoint at every moment. */
#ifndef HOST_CHECKPOINT_WRITER_H
#define HOST_CHECKPOINT_WRITER_H

#include "base/error.h"
#include "host/checkpoint/format.h"

#include <limits.h>
#include <stdio.h>

/* After an error, the functions do nothing until writer_close reports it. */
struct writer {
    char path[PATH_MAX];
    char folder[PATH_MAX];
    char draft[PATH_MAX + 8];
    FILE *file;
    uint64_t checksum;
    int problem; /* an errno */
};

/* Bad input if the path cannot be written, or holds something that is no checkpoint. */
bool writer_check(const char *path, struct error *error);

void writer_open(struct writer *writer, const char *path);
void writer_section(struct writer *writer, uint64_t type, const void *bytes, size_t size);
/* Puts the new file in place, unless there is an error already. */
void writer_close(struct writer *writer, struct error *error);

#endif
