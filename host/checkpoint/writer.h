/* Owns a checkpoint's path for the length of a run, and writes checkpoints to it.
 *
 * Each is written as the draft PATH.part and renamed into place, so there is a whole checkpoint
 * at every moment. The run always holds a lock on the file at PATH or, while there is none, on
 * the draft. The system drops the locks of a process that dies. */
#ifndef HOST_CHECKPOINT_WRITER_H
#define HOST_CHECKPOINT_WRITER_H

#include "host/checkpoint/format.h"

#include <stdio.h>

/* A zeroed writer owns nothing. */
struct writer {
    struct path path; /* with links followed */
    struct path draft_path;
    FILE *saved; /* the file at `path`, or NULL */
    FILE *draft; /* or NULL */
    /* While it writes: */
    int problem; /* an errno; after one, nothing more is written */
    struct section_head head;
    uint64_t section_bytes; /* so far, with those of the head */
    struct hasher hasher;
    uint64_t checksum;
};

/* Bad input if another run has the path, if it cannot be written, or if it holds something that
 * is no checkpoint. It needs writer_close even then. */
bool writer_claim(struct writer *writer, const char *path, const struct warnings *warnings,
                  struct error *error);
/* Once any earlier checkpoint has been moved away: keeps only the lock that is still needed. */
void writer_settle(struct writer *writer);
void writer_close(struct writer *writer);

void writer_begin(struct writer *writer);
/* Takes sections, each a head and its bytes, in pieces of any size. It adds the checksums. */
void writer_add(struct writer *writer, const void *bytes, size_t size);
/* Puts the new checkpoint in place if it is `whole`, and else drops it. */
bool writer_end(struct writer *writer, bool whole, struct error *error);

#endif
