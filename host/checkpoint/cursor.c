/* Uses pread, not a mapping, whose pages would count as the run's memory. */
#include "host/checkpoint/cursor.h"

#include "base/memory.h"

#include <stdlib.h>

void cursor_open(struct cursor *cursor, int file, uint64_t file_size)
{
    cursor->file = file;
    cursor->file_size = file_size;
    cursor->at = cursor->section_end = cursor->buffered_from = cursor->buffered = 0;
}

/* The bytes from `offset` on, at most *size of them. NULL if there are none. */
static const unsigned char *bytes_at(struct cursor *cursor, uint64_t offset, size_t *size)
{
    if (offset - cursor->buffered_from >= cursor->buffered) {
        uint64_t left = offset < cursor->file_size ? cursor->file_size - offset : 0;
        cursor->buffered_from = offset;
        cursor->buffered = left < CURSOR_BYTES ? left : CURSOR_BYTES;
        if (!left || !read_fully(cursor->file, cursor->buffer, cursor->buffered, offset)) {
            cursor->buffered = 0;
            return NULL;
        }
    }
    size_t skipped = offset - cursor->buffered_from;
    *size = *size < cursor->buffered - skipped ? *size : cursor->buffered - skipped;
    return cursor->buffer + skipped;
}

static bool read_at(struct cursor *cursor, uint64_t offset, void *item, size_t size)
{
    for (size_t done = 0, part = 0; done < size; done += part) {
        part = size - done;
        const unsigned char *bytes = bytes_at(cursor, offset + done, &part);
        if (!bytes)
            return false;
        memcpy((char *)item + done, bytes, part);
    }
    return true;
}

bool cursor_next_section(struct cursor *cursor, struct section_head *head)
{
    uint64_t start =
        cursor->section_end ? cursor->section_end + sizeof(uint64_t) : sizeof(struct file_head);
    if (!read_at(cursor, start, head, sizeof *head))
        return false;
    cursor->at = start + sizeof *head;
    uint64_t left = cursor->file_size - cursor->at;
    if (left < sizeof(uint64_t) || head->size > left - sizeof(uint64_t))
        return false;
    cursor->section_end = cursor->at + head->size;
    return true;
}

bool cursor_take(struct cursor *cursor, void *item, size_t size)
{
    if (round_up(size, 8) > cursor_left(cursor) ||
        (item && !read_at(cursor, cursor->at, item, size)))
        return false;
    cursor->at += round_up(size, 8);
    return true;
}

char *cursor_take_text(struct cursor *cursor)
{
    size_t size = 0;
    for (char letter = 1; letter; size++)
        if (size == cursor_left(cursor) || !read_at(cursor, cursor->at + size, &letter, 1))
            return NULL;
    char *text = malloc(size);
    if (text && cursor_take(cursor, text, size))
        return text;
    free(text);
    return NULL;
}

bool cursor_verify(struct cursor *cursor, const struct section_head *head, uint64_t *checksum)
{
    struct hasher hasher;
    checksum_begin(&hasher, *checksum, head);
    for (size_t done = 0, part = 0; done < head->size; done += part) {
        part = head->size - done;
        const unsigned char *bytes = bytes_at(cursor, cursor->at + done, &part);
        if (!bytes)
            return false;
        hasher_add(&hasher, bytes, part);
    }
    return read_at(cursor, cursor->section_end, checksum, sizeof *checksum) &&
           *checksum == hasher_end(&hasher) && head->size % 8 == 0;
}
