/* Maps a saved path to the same place beside the checkpoint, and decides which of the two counts.
 */
#include "host/checkpoint/locate.h"

#include "host/results/files.h"

#include <ctype.h>
#include <stdlib.h>

/* ---- Kept names ---- */

/* What is left of a name's first `length` bytes without an ending of `mark` and any digits. */
static size_t without(const char *name, size_t length, const char *mark)
{
    size_t end = length;
    while (end && isdigit((unsigned char)name[end - 1]))
        end--;
    size_t size = strlen(mark);
    return end >= size && strncmp(name + end - size, mark, size) == 0 ? end - size : length;
}

static struct path stem(const char *output)
{
    size_t length = strlen(output);
    while (without(output, length, "~") < length)
        length = without(output, length, "~");
    return path_format("%.*s", (int)without(output, length, ".old"), output);
}

static const char *kept_ending(const char *checkpoint)
{
    return checkpoint + without(checkpoint, strlen(checkpoint), ".old");
}

struct path kept_output_name(const char *output, const char *checkpoint)
{
    const char *ending = kept_ending(checkpoint);
    return *output && *ending ? path_format("%s%s", stem(output).text, ending) : (struct path){""};
}

bool holds_output(const char *path, const struct saved_item *stream)
{
    const struct saved_stream *saved = &stream->stream;
    if (!saved->length || !saved->tail_hash)
        return file_exists(path);
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode) &&
           file_tail_hash(path, saved->length) == saved->tail_hash;
}

struct spare_search {
    const char *output;
    const struct saved_item *stream;
    struct path stem;
    struct path best;
    off_t size;
};

/* The shortest has the least that belongs to other runs. Names break a tie. */
static void consider_spare(void *argument, const char *path)
{
    struct spare_search *search = argument;
    struct stat status;
    if (strcmp(stem(path).text, search->stem.text) != 0 || same_file(path, search->output) ||
        !holds_output(path, search->stream) || stat(path, &status) != 0)
        return;
    if (!*search->best.text || status.st_size < search->size ||
        (status.st_size == search->size && strcmp(path, search->best.text) > 0)) {
        search->best = path_format("%s", path);
        search->size = status.st_size;
    }
}

/* A run that named the target of a link has kept the file beside that. */
struct path locate_spare(const char *output, const struct saved_item *stream)
{
    struct spare_search search = {output, stream, .stem = stem(output)};
    if (!*output || !stream->stream.length || !stream->stream.tail_hash)
        return search.best;
    visit_folder(path_folder(output).text, consider_spare, &search);
    struct path target;
    if (!*search.best.text && realpath(output, target.text) && strcmp(output, target.text) != 0) {
        search.stem = stem(target.text);
        visit_folder(path_folder(target.text).text, consider_spare, &search);
    }
    return search.best;
}

/* ---- Moved folders ---- */

/* Without ".", ".." and doubled slashes. The folders need not exist any more. */
static struct path normalized(const char *path)
{
    struct path plain = {""};
    size_t used = 0;
    for (size_t length = 0; *(path += strspn(path, "/")); path += length) {
        length = strcspn(path, "/");
        if (length == 2 && strncmp(path, "..", 2) == 0) {
            plain = path_folder(plain.text);
            used = strlen(plain.text);
        } else if ((length != 1 || *path != '.') && used + length + 2 <= sizeof plain.text) {
            plain.text[used++] = '/';
            *(char *)mempcpy(plain.text + used, path, length) = '\0';
            used += length;
        }
    }
    return plain;
}

static const char *saved_name(const struct checkpoint *checkpoint)
{
    const char *saved = checkpoint_setting(checkpoint, "checkpoint.path");
    return saved ? saved : checkpoint->path;
}

/* Reaching the same file through a symbolic link is no move. */
static bool has_moved(const struct checkpoint *checkpoint)
{
    struct path now;
    struct path then;
    if (realpath(checkpoint->path, now.text) && realpath(saved_name(checkpoint), then.text) &&
        strcmp(now.text, then.text) == 0)
        return false;
    return !same_file(path_format("%s/", path_folder(checkpoint->path).text).text,
                      path_format("%s/", checkpoint->origin).text);
}

/* If /a/saves/c is now /b/saves/c, then /a/out is now /b/out. Empty for a path outside /a. */
static struct path moved_with(const struct checkpoint *checkpoint, const char *saved)
{
    struct path path = normalized(saved);
    struct path from = normalized(checkpoint->origin);
    struct path to = normalized(path_folder(checkpoint->path).text);
    for (size_t length; (length = strlen(from.text));) {
        if (strncmp(path.text, from.text, length) == 0 &&
            (path.text[length] == '/' || !path.text[length]))
            return path_format("%s%s", to.text, path.text + length);
        if (strcmp(path_name(from.text), path_name(to.text)) != 0)
            break;
        from = path_folder(from.text);
        to = path_folder(to.text);
    }
    return (struct path){""};
}

/* ---- Each kind of file ---- */

/* Gives `output` if no file has the bytes. */
static struct path or_kept(const struct checkpoint *checkpoint, const struct saved_item *stream,
                           const char *output)
{
    struct path kept = kept_output_name(output, checkpoint->path);
    if (holds_output(kept.text, stream))
        return kept;
    kept = holds_output(output, stream) ? (struct path){""} : locate_spare(output, stream);
    return *kept.text ? kept : path_format("%s", output);
}

static bool is_pipe_or_device(const char *path)
{
    struct stat status;
    return named_descriptor(path) >= 0 || (stat(path, &status) == 0 && !S_ISREG(status.st_mode));
}

static struct path output_for(const struct checkpoint *checkpoint, const struct saved_item *stream,
                              const char *saved)
{
    if (is_pipe_or_device(saved))
        return path_format("%s", saved);
    struct path original = or_kept(checkpoint, stream, saved);
    if (!has_moved(checkpoint))
        return original;
    struct path moved = or_kept(checkpoint, stream, moved_with(checkpoint, saved).text);
    bool is_copy = file_exists(saved_name(checkpoint));
    if (holds_output(moved.text, stream) && !(is_copy && same_file(moved.text, original.text)))
        return moved;
    if (!is_copy)
        return holds_output(original.text, stream) || !*moved.text ? original : moved;
    if (*moved.text && !file_exists(moved.text) && file_exists(path_folder(moved.text).text))
        return moved;
    struct path own = path_format("%s.%s", checkpoint->path, path_name(saved));
    own = or_kept(checkpoint, stream, own.text);
    return holds_output(own.text, stream) ? own : free_name(own.text);
}

static struct path checkpoint_for(const struct checkpoint *checkpoint, const char *saved)
{
    if (*kept_ending(checkpoint->path) || *kept_ending(saved))
        return path_format("%s", checkpoint->path);
    if (!has_moved(checkpoint))
        return path_format("%s", saved);
    return path_format("%s/%s", path_folder(checkpoint->path).text, path_name(saved));
}

/* An input file, a plugin or a folder of plugins. */
static struct path input_for(const struct checkpoint *checkpoint, const char *saved)
{
    struct path moved = has_moved(checkpoint) ? moved_with(checkpoint, saved) : (struct path){""};
    bool gone = *moved.text && !file_exists(checkpoint->origin) && !file_exists(saved);
    return gone || file_exists(moved.text) ? moved : path_format("%s", saved);
}

static struct path stream_key(const struct checkpoint *checkpoint, const struct saved_item *stream)
{
    struct path option = path_format("%s.%s", checkpoint->model, stream->name);
    return checkpoint_setting(checkpoint, option.text) ? option : path_format("%s", stream->name);
}

const char *saved_output(const struct checkpoint *checkpoint, const struct saved_item *stream)
{
    const char *saved = checkpoint_setting(checkpoint, stream_key(checkpoint, stream).text);
    return saved && *saved == '/' ? saved : "";
}

struct path locate_output(const struct checkpoint *checkpoint, const struct saved_item *stream)
{
    const char *saved = saved_output(checkpoint, stream);
    return *saved ? output_for(checkpoint, stream, saved) : (struct path){""};
}

struct path locate_output_bytes(const struct checkpoint *checkpoint,
                                const struct saved_item *stream)
{
    struct path path = locate_output(checkpoint, stream);
    return holds_output(path.text, stream)
               ? path
               : or_kept(checkpoint, stream, saved_output(checkpoint, stream));
}

static struct path path_for(const struct checkpoint *checkpoint, const struct saved_item *setting)
{
    if (strcmp(setting->name, "checkpoint.path") == 0)
        return checkpoint_for(checkpoint, setting->text);
    bool hosts = !strchr(setting->name, '.');
    for (size_t i = 0; i < checkpoint->item_count; i++) {
        const struct saved_item *item = &checkpoint->items[i];
        if (item->type == SECTION_STREAM &&
            strcmp(hosts ? item->name : stream_key(checkpoint, item).text, setting->name) == 0)
            return output_for(checkpoint, item, setting->text);
    }
    return input_for(checkpoint, setting->text);
}

/* NULL for a setting that a branch drops, since it names a file of the original run. The model's
 * outputs go nowhere, so that they still count in the digest. */
static const char *text_in_branch(const struct checkpoint *checkpoint,
                                  const struct saved_item *setting, const char *text)
{
    if (in_group(setting->name, "checkpoint"))
        return NULL;
    for (size_t i = 0; i < checkpoint->item_count; i++) {
        const struct saved_item *item = &checkpoint->items[i];
        if (item->type == SECTION_STREAM && strcmp(item->name, setting->name) == 0)
            return NULL;
        if (item->type == SECTION_STREAM &&
            strcmp(stream_key(checkpoint, item).text, setting->name) == 0)
            return NOWHERE;
    }
    return text;
}

bool checkpoint_settings(const struct checkpoint *checkpoint, struct settings *settings,
                         struct error *error)
{
    for (size_t i = 0; i < checkpoint->item_count; i++) {
        const struct saved_item *item = &checkpoint->items[i];
        if (item->type != SECTION_SETTING)
            continue;
        struct path path = *item->text == '/' ? path_for(checkpoint, item) : (struct path){""};
        struct entry entry = {.key = item->name,
                              .text = *path.text ? path.text : item->text,
                              .source = checkpoint->path,
                              .saved = true};
        if (checkpoint->branch)
            entry.text = text_in_branch(checkpoint, item, entry.text);
        if (entry.text && !settings_put(settings, &entry, error))
            return false;
    }
    return true;
}
