/* Checks a checkpoint's header and checksums, and refuses any damage with its cause. */
#include "host/checkpoint/reader.h"

#include "host/config/settings.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

static bool damaged(const struct checkpoint *checkpoint, const char *how, struct error *error)
{
    return bad_input(error, "the checkpoint %s is damaged: %s", checkpoint->path, how);
}

static bool open_file(struct checkpoint *checkpoint, struct error *error)
{
    checkpoint->file = open(checkpoint->path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (checkpoint->file < 0 || fstat(checkpoint->file, &checkpoint->status) != 0)
        return bad_input(error, "cannot read %s: %s", checkpoint->path, strerror(errno));
    bool regular = S_ISREG(checkpoint->status.st_mode);
    return (regular && checkpoint->status.st_size > 0) ||
           bad_input(error, "%s is not a checkpoint: it is %s", checkpoint->path,
                     regular ? "empty" : "not a file");
}

static bool verify_head(const struct checkpoint *checkpoint, struct error *error)
{
    struct file_head head = {0};
    size_t size = (size_t)weft_time_min(checkpoint->status.st_size, sizeof head);
    if (!read_fully(checkpoint->file, &head, size, 0))
        return bad_input(error, "cannot read %s: %s", checkpoint->path, strerror(errno));
    if (memcmp(head.magic, CHECKPOINT_MAGIC, size < 8 ? size : 8) != 0)
        return bad_input(error, "%s is not a Weft checkpoint, or its start is damaged",
                         checkpoint->path);
    if (size < sizeof head)
        return damaged(checkpoint, "it is cut off", error);
    if (head.byte_order == __builtin_bswap32(FORMAT_BYTE_ORDER))
        return bad_input(error, "%s was saved on a machine of the other byte order",
                         checkpoint->path);
    if (head.byte_order != FORMAT_BYTE_ORDER || head.version == 0)
        return damaged(checkpoint, "its header is wrong", error);
    if (head.version > FORMAT_VERSION)
        return bad_input(error,
                         "%s has checkpoint format %u, and this Weft reads up to %d: it is from a "
                         "newer release, or damaged",
                         checkpoint->path, head.version, FORMAT_VERSION);
    return true;
}

static bool take_item(struct checkpoint *checkpoint, struct cursor *cursor, enum section_type type)
{
    size_t count = checkpoint->item_count;
    if (!(count & (count - 1))) {
        struct saved_item *items = realloc(checkpoint->items, (2 * count + 1) * sizeof *items);
        if (!items)
            return false;
        checkpoint->items = items;
    }
    struct saved_item *item = &checkpoint->items[checkpoint->item_count++];
    *item = (struct saved_item){.type = type};
    size_t numbers = type == SECTION_STREAM  ? sizeof item->stream
                     : type == SECTION_INPUT ? sizeof item->input_hash
                                             : 0;
    item->name = cursor_take(cursor, &item->stream, numbers) ? cursor_take_text(cursor) : NULL;
    item->text = type == SECTION_SETTING ? cursor_take_text(cursor) : NULL;
    return item->name && (item->text || type != SECTION_SETTING);
}

static bool take_section(struct checkpoint *checkpoint, struct cursor *cursor, uint64_t type)
{
    if (type == SECTION_SETTING || type == SECTION_INPUT || type == SECTION_STREAM)
        return take_item(checkpoint, cursor, (enum section_type)type);
    if (type == SECTION_MODEL)
        return cursor_take(cursor, &checkpoint->model_hash, sizeof checkpoint->model_hash);
    if (type == SECTION_SHAPE)
        return cursor_take(cursor, &checkpoint->shape, sizeof checkpoint->shape);
    if (type != SECTION_RUN || checkpoint->model)
        return true;
    if (!cursor_take(cursor, &checkpoint->run, sizeof checkpoint->run))
        return false;
    checkpoint->model = cursor_take_text(cursor);
    checkpoint->origin = cursor_take_text(cursor);
    return checkpoint->model && checkpoint->origin;
}

static bool read_sections(struct checkpoint *checkpoint, bool whole, struct error *error)
{
    struct cursor cursor;
    cursor_open(&cursor, checkpoint->file, (uint64_t)checkpoint->status.st_size);
    struct section_head head = {.type = SECTION_RUN};
    for (uint64_t checksum = 0; head.type != SECTION_END;) {
        if (!cursor_next_section(&cursor, &head))
            return damaged(checkpoint, "it is cut off", error);
        if (!whole &&
            (head.type == SECTION_TOTAL || head.type == SECTION_SERIES || head.type == SECTION_LPS))
            break;
        if (!cursor_verify(&cursor, &head, &checksum))
            return damaged(checkpoint, "a checksum does not match", error);
        if (!take_section(checkpoint, &cursor, head.type))
            return damaged(checkpoint, "a section is incomplete", error);
    }
    if (whole && cursor.section_end + sizeof(uint64_t) != cursor.file_size)
        return damaged(checkpoint, "there is more after its end", error);
    const char *seed = checkpoint_setting(checkpoint, "seed");
    checkpoint->seed = seed ? strtoull(seed, NULL, 10) : 0;
    if (!checkpoint->shape.links_hash)
        checkpoint->shape.setup_seed = checkpoint->seed;
    return (checkpoint->origin && checkpoint->run.time >= 0) ||
           damaged(checkpoint, "it describes no run", error);
}

static struct checkpoint *read_checkpoint(const char *path, bool whole, struct error *error)
{
    struct checkpoint *checkpoint = calloc(1, sizeof *checkpoint);
    if (!checkpoint) {
        out_of_memory(error);
        return NULL;
    }
    checkpoint->file = -1;
    checkpoint->path = path_resolve(NULL, path, error);
    if (checkpoint->path && open_file(checkpoint, error) && verify_head(checkpoint, error) &&
        read_sections(checkpoint, whole, error))
        return checkpoint;
    checkpoint_close(checkpoint);
    return NULL;
}

struct checkpoint *checkpoint_open(const char *path, struct error *error)
{
    return read_checkpoint(path, true, error);
}

struct checkpoint *checkpoint_describe(const char *path, struct error *error)
{
    return read_checkpoint(path, false, error);
}

void checkpoint_release(struct checkpoint *checkpoint)
{
    if (checkpoint->file >= 0)
        close(checkpoint->file);
    checkpoint->file = -1;
}

void checkpoint_close(struct checkpoint *checkpoint)
{
    if (!checkpoint)
        return;
    checkpoint_release(checkpoint);
    for (size_t i = 0; i < checkpoint->item_count; i++) {
        free(checkpoint->items[i].name);
        free(checkpoint->items[i].text);
    }
    free(checkpoint->items);
    free(checkpoint->model);
    free(checkpoint->origin);
    free(checkpoint->path);
    free(checkpoint);
}

const char *checkpoint_setting(const struct checkpoint *checkpoint, const char *key)
{
    for (size_t i = 0; i < checkpoint->item_count; i++) {
        const struct saved_item *item = &checkpoint->items[i];
        if (item->type == SECTION_SETTING && strcmp(item->name, key) == 0)
            return item->text;
    }
    return NULL;
}

void refuse_resume(const struct checkpoint *checkpoint, struct abort_context *abort,
                   const char *format, ...)
{
    va_list args;
    va_start(args, format);
    error_set(&abort->error, WEFT_BAD_INPUT, path_format("cannot resume %s", checkpoint->path).text,
              format, args);
    va_end(args);
    abort_now(abort);
}

void require_sound(const struct checkpoint *checkpoint, struct abort_context *abort, bool sound)
{
    if (!sound)
        refuse_resume(checkpoint, abort, "it is damaged: its parts do not fit together");
}
