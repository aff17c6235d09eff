/* Reads a checkpoint's sections through a small buffer. Several cursors may read one file at
 * once. A function that gives false has met the end of the section or of the file. */
#ifndef HOST_CHECKPOINT_CURSOR_H
#define HOST_CHECKPOINT_CURSOR_H

#include "host/checkpoint/format.h"

enum { CURSOR_BYTES = 32 << 10 };

struct cursor {
    int file;
    uint64_t file_size;
    uint64_t at;
    uint64_t section_end; /* of its bytes; 0 before the first section */
    uint64_t buffered_from;
    size_t buffered;
    unsigned char buffer[CURSOR_BYTES];
};

void cursor_open(struct cursor *cursor, int file, uint64_t file_size);
/* Moves to the start of the next section, whose bytes and checksum are all within the file. */
bool cursor_next_section(struct cursor *cursor, struct section_head *head);
/* Reads an item, or passes over it if `item` is NULL. */
bool cursor_take(struct cursor *cursor, void *item, size_t size);
/* From malloc. NULL if the text does not end, or if there is no memory. */
char *cursor_take_text(struct cursor *cursor);
/* Whether the section just entered matches its checksum, given the one before it in *checksum.
 * It leaves this one there, and the cursor where it was. */
bool cursor_verify(struct cursor *cursor, const struct section_head *head, uint64_t *checksum);

static inline uint64_t cursor_left(const struct cursor *cursor)
{
    return cursor->section_end - cursor->at;
}

#endif
