/* A queue of records in a nameless temporary file, for output that memory has no room for. A
 * record is framed like an event. The file exists only while the queue holds something. */
#ifndef HOST_FILES_TAPE_H
#define HOST_FILES_TAPE_H

#include "base/abort.h"

#include <stdio.h>

/* Set `folder`, and zero the rest. */
struct tape {
    const char *folder;
    FILE *file;
    uint64_t count;
    weft_event first; /* the header of the oldest record, if there is one */
    off_t read_at;    /* of its bytes */
    bool reading;
};

/* These two abort if the file cannot be used. */
void tape_append(struct tape *tape, struct abort_context *abort, const weft_event *header,
                 const void *bytes);
/* Removes the oldest record, and puts its first.size bytes in `bytes`. */
void tape_take(struct tape *tape, struct abort_context *abort, void *bytes);
void tape_close(struct tape *tape);

#endif
