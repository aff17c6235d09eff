/* Maps a checkpoint, checks its checksums, and finds its sections and settings. */
#include "host/checkpoint/reader.h"

#include "base/memory.h"
#include "host/config/text.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

const void *take_item(struct cursor *cursor, size_t size)
{
    if (size > (size_t)(cursor->end - cursor->at))
        return NULL;
    const void *item = cursor->at;
    cursor->at += round_up(size, 8);
    return item;
}

const char *take_text(struct cursor *cursor)
{
    size_t left = (size_t)(cursor->end - cursor->at);
    return take_item(cursor, strnlen((const char *)cursor->at, left) + 1);
}

bool next_section(const struct checkpoint *checkpoint, enum section_type type,
                  struct cursor *cursor)
{
    const unsigned char *next =
        cursor->end ? cursor->end + sizeof(uint64_t) : checkpoint->bytes + sizeof(struct file_head);
    for (;;) {
        const struct section_head *head = (const void *)next;
        if (head->type == SECTION_END)
            return false;
        *cursor = (struct cursor){next + sizeof *head, next + sizeof *head + head->size};
        if (head->type == type)
            return true;
        next = cursor->end + sizeof(uint64_t);
    }
}

static bool map_file(struct checkpoint *checkpoint, struct error *error)
{
    struct stat status = {0};
    int file = open(checkpoint->path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (file < 0)
        return bad_input(error, "cannot read %s: %s", checkpoint->path, strerror(errno));
    bool plausible = fstat(file, &status) == 0 && S_ISREG(status.st_mode) && status.st_size > 0;
    void *bytes = plausible ? mmap(NULL, (size_t)status.st_size, PROT_READ, MAP_PRIVATE, file, 0)
                            : MAP_FAILED;
    int problem = errno;
    close(file);
    if (!plausible)
        return bad_input(error, "%s is not a checkpoint: it is %s", checkpoint->path,
                         S_ISREG(status.st_mode) ? "empty" : "not a file");
    if (bytes == MAP_FAILED)
        return bad_input(error, "cannot read %s: %s", checkpoint->path, strerror(problem));
    checkpoint->bytes = bytes;
    checkpoint->size = (size_t)status.st_size;
    return true;
}

static bool damaged(const struct checkpoint *checkpoint, const char *how, struct error *error)
{
    return bad_input(error, "the checkpoint %s is damaged: %s", checkpoint->path, how);
}

static bool verify_head(const struct checkpoint *checkpoint, const struct file_head *head,
                        struct error *error)
{
    if (memcmp(checkpoint->bytes, FORMAT_MAGIC, checkpoint->size < 8 ? checkpoint->size : 8) != 0)
        return bad_input(error, "%s is not a Weft checkpoint, or its start is damaged",
                         checkpoint->path);
    if (!head)
        return damaged(checkpoint, "it is cut off", error);
    if (head->byte_order == __builtin_bswap32(FORMAT_BYTE_ORDER))
        return bad_input(error, "%s was saved on a machine of the other byte order",
                         checkpoint->path);
    if (head->byte_order != FORMAT_BYTE_ORDER || head->version == 0)
        return damaged(checkpoint, "its header is wrong", error);
    if (head->version > FORMAT_VERSION)
        return bad_input(error,
                         "%s has checkpoint format %u, and this Weft reads up to %d: it is from a "
                         "newer release, or damaged",
                         checkpoint->path, head->version, FORMAT_VERSION);
    return true;
}

static bool verify(struct checkpoint *checkpoint, struct error *error)
{
    struct cursor file = {checkpoint->bytes, checkpoint->bytes + checkpoint->size / 8 * 8};
    if (!verify_head(checkpoint, take_item(&file, sizeof(struct file_head)), error))
        return false;
    for (uint64_t checksum = 0;;) {
        const struct section_head *head = take_item(&file, sizeof *head);
        const void *bytes = head ? take_item(&file, head->size) : NULL;
        const uint64_t *saved = bytes ? take_item(&file, sizeof *saved) : NULL;
        if (!saved)
            return damaged(checkpoint, "it is cut off", error);
        checksum = section_checksum(checksum, head, bytes);
        if (checksum != *saved || head->size % 8)
            return damaged(checkpoint, "a checksum does not match", error);
        if (head->type == SECTION_END)
            break;
    }
    if (file.at != checkpoint->bytes + checkpoint->size)
        return damaged(checkpoint, "there is more after its end", error);

    struct cursor run = {0};
    if (next_section(checkpoint, SECTION_RUN, &run) &&
        (checkpoint->run = take_item(&run, sizeof *checkpoint->run)) &&
        (checkpoint->model = take_text(&run)))
        checkpoint->origin = take_text(&run);
    if (!checkpoint->origin || checkpoint->run->time < 0)
        return damaged(checkpoint, "it describes no run", error);
    return true;
}

struct checkpoint *checkpoint_open(const char *path, struct error *error)
{
    struct checkpoint *checkpoint = calloc(1, sizeof *checkpoint);
    if (!checkpoint) {
        out_of_memory(error);
        return NULL;
    }
    checkpoint->path = path_resolve(NULL, path, error);
    if (checkpoint->path)
        map_file(checkpoint, error);
    if (checkpoint->bytes && verify(checkpoint, error))
        return checkpoint;
    checkpoint_close(checkpoint);
    return NULL;
}

void checkpoint_close(struct checkpoint *checkpoint)
{
    if (!checkpoint)
        return;
    if (checkpoint->bytes)
        munmap((void *)checkpoint->bytes, checkpoint->size);
    free(checkpoint->path);
    free(checkpoint);
}

/* A run's folder may be moved or copied whole, or its checkpoint alone. So a path in the
 * folder that it was saved in means the file beside the checkpoint if there is one, or
 * if that folder is gone. */
static char *relocate(const struct checkpoint *checkpoint, const char *text, struct error *error)
{
    size_t origin = strlen(checkpoint->origin);
    if (!origin || strncmp(text, checkpoint->origin, origin) != 0 ||
        (text[origin] != '/' && text[origin]))
        return text_format(error, "%s", text);
    int folder = (int)(strrchr(checkpoint->path, '/') - checkpoint->path);
    char *beside = text_format(error, "%.*s%s", folder, checkpoint->path, text + origin);
    if (!beside || access(beside, F_OK) == 0 || access(checkpoint->origin, F_OK) != 0)
        return beside;
    free(beside);
    return text_format(error, "%s", text);
}

bool checkpoint_settings(const struct checkpoint *checkpoint, struct settings *settings,
                         struct error *error)
{
    for (struct cursor at = {0}; next_section(checkpoint, SECTION_SETTING, &at);) {
        const char *key = take_text(&at);
        const char *saved = key ? take_text(&at) : NULL;
        if (!saved)
            return damaged(checkpoint, "a setting is incomplete", error);
        char *text = relocate(checkpoint, saved, error);
        struct entry entry = {.key = key, .text = text, .source = checkpoint->path};
        bool put = text && settings_put(settings, &entry, error);
        free(text);
        if (!put)
            return false;
    }
    return true;
}

const char *checkpoint_setting(const struct checkpoint *checkpoint, const char *key)
{
    for (struct cursor at = {0}; next_section(checkpoint, SECTION_SETTING, &at);) {
        const char *saved = take_text(&at);
        if (saved && strcmp(saved, key) == 0)
            return take_text(&at);
    }
    return NULL;
}
