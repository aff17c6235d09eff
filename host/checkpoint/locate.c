/* Maps a saved path to the same place beside the checkpoint, and decides which of the two counts.
 */
#include "host/checkpoint/locate.h"

#include <stdlib.h>

/* ---- Kept names: NAME.old, NAME.old2, ... ---- */

/* The length of a name without such an ending. */
static size_t stem_length(const char *name)
{
    const char *dot = strrchr(name, '.');
    bool kept = dot && strncmp(dot, ".old", 4) == 0 && !dot[4 + strspn(dot + 4, "0123456789")];
    return kept ? (size_t)(dot - name) : strlen(name);
}

struct path kept_output_name(const char *output, const char *from, const char *to)
{
    from = path_name(from);
    to = path_name(to);
    size_t stem = stem_length(to);
    if (strcmp(from, to) == 0 || strncmp(from, to, stem) != 0 ||
        (stem != strlen(from) && stem != stem_length(from)))
        return (struct path){""};
    size_t length = stem_length(output);
    if (strcmp(output + length, from + stem) != 0)
        length = strlen(output);
    return path_format("%.*s%s", (int)length, output, to + stem);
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

static struct path or_kept(const struct checkpoint *checkpoint, const char *output)
{
    struct path kept = kept_output_name(output, saved_name(checkpoint), checkpoint->path);
    return *output && file_exists(kept.text) ? kept : path_format("%s", output);
}

static bool is_pipe_or_device(const char *path)
{
    struct stat status;
    return named_descriptor(path) >= 0 || (stat(path, &status) == 0 && !S_ISREG(status.st_mode));
}

static struct path output_for(const struct checkpoint *checkpoint, const char *saved)
{
    struct path original = or_kept(checkpoint, saved);
    if (!has_moved(checkpoint) || is_pipe_or_device(saved))
        return original;
    struct path moved = or_kept(checkpoint, moved_with(checkpoint, saved).text);
    bool is_copy = file_exists(saved_name(checkpoint));
    if (file_exists(moved.text) && !(is_copy && same_file(moved.text, original.text)))
        return moved;
    if (!is_copy)
        return file_exists(original.text) || !*moved.text ? original : moved;
    if (!file_exists(moved.text) && file_exists(path_folder(moved.text).text))
        return moved;
    return path_format("%s.%s", checkpoint->path, path_name(saved));
}

static struct path checkpoint_for(const struct checkpoint *checkpoint, const char *saved)
{
    if (*kept_output_name("", saved, checkpoint->path).text || stem_length(saved) != strlen(saved))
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

struct path locate_output(const struct checkpoint *checkpoint, const struct saved_item *stream)
{
    const char *saved = checkpoint_setting(checkpoint, stream_key(checkpoint, stream).text);
    return saved && *saved == '/' ? output_for(checkpoint, saved) : (struct path){""};
}

struct path locate_output_bytes(const struct checkpoint *checkpoint,
                                const struct saved_item *stream)
{
    struct path path = locate_output(checkpoint, stream);
    const char *saved = checkpoint_setting(checkpoint, stream_key(checkpoint, stream).text);
    return !saved || file_exists(path.text) ? path : or_kept(checkpoint, saved);
}

static struct path path_for(const struct checkpoint *checkpoint, const struct saved_item *setting)
{
    if (strcmp(setting->name, "checkpoint.path") == 0)
        return checkpoint_for(checkpoint, setting->text);
    bool output = strcmp(setting->name, "trace") == 0;
    for (size_t i = 0; !output && i < checkpoint->item_count; i++)
        output = checkpoint->items[i].type == SECTION_STREAM &&
                 strcmp(stream_key(checkpoint, &checkpoint->items[i]).text, setting->name) == 0;
    return output ? output_for(checkpoint, setting->text) : input_for(checkpoint, setting->text);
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
                              .source = checkpoint->path, .saved = true};
        if (!settings_put(settings, &entry, error))
            return false;
    }
    return true;
}
