/* Moves checkpoints and their output files along the kept names. */
#include "host/checkpoint/keep.h"

#include "host/checkpoint/locate.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { LONGEST, LATEST, BEFORE_LATEST, PLACES };

struct keeper {
    struct files *files;
    struct context *context;
    const char *path;
    const struct checkpoint *resumed;
    struct path places[PLACES];
    struct checkpoint *open; /* here, so that an abort cannot lose it */
};

/* NULL if it is damaged or from a later release. It lasts until the next call. */
static const struct checkpoint *describe(struct keeper *keeper, const char *path)
{
    checkpoint_close(keeper->open);
    keeper->open = checkpoint_describe(path, &(struct error){0});
    return keeper->open;
}

static uint64_t committed_events(struct keeper *keeper, const char *path)
{
    const struct checkpoint *checkpoint = describe(keeper, path);
    return checkpoint ? checkpoint->run.processed - checkpoint->run.rolled_back : 0;
}

/* The SECTION_STREAM after `item`, or with NULL the first. The checkpoint may be NULL. */
static const struct saved_item *next_stream(const struct checkpoint *checkpoint,
                                            const struct saved_item *item)
{
    size_t i = item ? (size_t)(item - checkpoint->items) + 1 : 0;
    for (; checkpoint && i < checkpoint->item_count; i++)
        if (checkpoint->items[i].type == SECTION_STREAM)
            return &checkpoint->items[i];
    return NULL;
}

/* ---- Who needs a file ---- */

struct need {
    const char *file;
    uint64_t length;
    struct path checkpoint; /* empty if none needs more of the file than `length` */
    struct path output;     /* its name for the file */
};

/* A draft that a kill has left is no checkpoint. */
static bool is_draft(const char *path)
{
    const char *dot = strrchr(path, '.');
    return dot && strcmp(dot, ".part") == 0;
}

static void consider_need(void *argument, const char *path)
{
    struct need *need = argument;
    struct path real;
    if (*need->checkpoint.text || is_draft(path) || !is_checkpoint(path) ||
        !realpath(path, real.text))
        return;
    struct checkpoint *checkpoint = checkpoint_describe(real.text, &(struct error){0});
    for (const struct saved_item *item = NULL; (item = next_stream(checkpoint, item));) {
        if (item->stream.length <= need->length || !item->stream.tail_hash ||
            !holds_output(need->file, item))
            continue;
        struct path output = locate_output_bytes(checkpoint, item);
        if (same_file(output.text, need->file) && !*locate_spare(output.text, item).text) {
            need->checkpoint = real;
            need->output = output;
        }
    }
    checkpoint_close(checkpoint);
}

/* Looks for a known checkpoint that would be lost if the file were cut to this length. */
static struct need find_need(const struct keeper *keeper, const char *file, uint64_t length)
{
    struct need need = {.file = file, .length = length};
    const struct checkpoint *resumed = keeper->resumed;
    const char *paths[] = {keeper->path, resumed ? resumed->path : NULL,
                           resumed ? checkpoint_setting(resumed, "checkpoint.path") : NULL};
    for (size_t i = 0; i < sizeof paths / sizeof *paths; i++) {
        bool seen = !paths[i];
        for (size_t j = 0; !seen && j < i; j++)
            seen = paths[j] && !strcmp(path_folder(paths[i]).text, path_folder(paths[j]).text);
        if (!seen)
            visit_folder(path_folder(paths[i]).text, consider_need, &need);
    }
    return need;
}

/* ---- Outputs that this run would overwrite ---- */

static void keep_output(const struct keeper *keeper, const char *checkpoint, const char *output)
{
    struct path name = kept_output_name(output, checkpoint);
    name = free_name(*name.text ? name.text : output);
    files_keep_contents(keeper->files, files_find(keeper->files, output), name.text);
    warning(keeper->context->warnings, "%s held the output of %s, which is now in %s", output,
            checkpoint, name.text);
}

/* One copy serves all who know the file by one name. It does not end the need where the folder
 * cannot be listed. */
static void keep_needed(const struct keeper *keeper, const struct stream *stream)
{
    struct path served = {""};
    while (stream->file.own && (uint64_t)stream->file.status.st_size > stream->length) {
        struct need need = find_need(keeper, stream->path, stream->length);
        if (!*need.checkpoint.text || strcmp(need.checkpoint.text, served.text) == 0)
            return;
        keep_output(keeper, need.checkpoint.text, need.output.text);
        served = need.checkpoint;
    }
}

static void warn_of_set_aside(const struct keeper *keeper, const char *path, const char *name)
{
    warning(keeper->context->warnings, "%s was in the way, and is now %s", path, name);
}

/* A file that the user did not name, and that no saved bytes identify, may be anything. */
static void set_stranger_aside(const struct keeper *keeper, const struct saved_item *item)
{
    struct stream *stream = files_find(keeper->files, locate_output(keeper->resumed, item).text);
    if (!stream || stream->length || !stream->file.status.st_size ||
        same_file(stream->path, saved_output(keeper->resumed, item)))
        return;
    struct path name = free_name(stream->path);
    files_keep_contents(keeper->files, stream, name.text);
    warn_of_set_aside(keeper, stream->path, name.text);
}

/* No name tells the user where an output is that was found by its bytes alone. */
static void tell_if_renamed(const struct keeper *keeper, const struct saved_item *item)
{
    const char *saved = saved_output(keeper->resumed, item);
    struct path found = holds_output(saved, item) ? (struct path){""} : locate_spare(saved, item);
    if (files_find(keeper->files, found.text) &&
        strcmp(found.text, kept_output_name(saved, keeper->resumed->path).text) != 0)
        warning(keeper->context->warnings, "the output goes on in %s, which was kept from %s",
                found.text, saved);
}

/* A run that goes on with the output and saves elsewhere must be known to a later resume of the
 * same checkpoint, which would cut that output. */
static void link_successor(const struct keeper *keeper)
{
    const char *resumed = keeper->resumed->path;
    bool writes = false;
    for (const struct saved_item *item = NULL; (item = next_stream(keeper->resumed, item));)
        writes |= files_find(keeper->files, locate_output(keeper->resumed, item).text) != NULL;
    if (!writes || same_file(path_folder(resumed).text, path_folder(keeper->path).text) ||
        same_file(resumed, keeper->path))
        return;
    struct path name = path_format("%s.next", resumed);
    struct path target = {""};
    if (readlink(name.text, target.text, sizeof target.text - 1) > 0 &&
        strcmp(target.text, keeper->path) == 0)
        return;
    if (symlink(keeper->path, free_name(name.text).text) != 0)
        warning(keeper->context->warnings,
                "cannot make the link %s: %s; resuming %s again would cut the output that %s needs",
                name.text, strerror(errno), resumed, keeper->path);
}

/* ---- Rotating the kept runs ---- */

static void rename_or_refuse(const struct keeper *keeper, const char *from, const char *to)
{
    if (!rename_to_new(from, to))
        refuse_run(&keeper->context->abort, "cannot keep %s as %s: %s", from, to, strerror(errno));
}

static bool is_in_use(const struct keeper *keeper, const char *output)
{
    return files_find(keeper->files, output) || is_locked(output);
}

/* What has this name may be the user's own. A checkpoint that needs it finds it under the new. */
static void clear_name(const struct keeper *keeper, const char *path)
{
    if (!name_is_taken(path) || is_in_use(keeper, path))
        return;
    struct path name = free_name(path);
    rename_or_refuse(keeper, path, name.text);
    warn_of_set_aside(keeper, path, name.text);
}

/* Whether the output was kept with the checkpoint at `place`, and no other needs more of it than
 * `length`. */
static bool goes_with(const struct keeper *keeper, const char *place, const char *output,
                      uint64_t length)
{
    return strcmp(output, kept_output_name(output, place).text) == 0 &&
           !is_in_use(keeper, output) && !*find_need(keeper, output, length).checkpoint.text;
}

static void move_run(struct keeper *keeper, const char *from, const char *to)
{
    const struct checkpoint *checkpoint = describe(keeper, from);
    for (const struct saved_item *item = NULL; (item = next_stream(checkpoint, item));) {
        struct path output = locate_output_bytes(checkpoint, item);
        struct path name = kept_output_name(output.text, to);
        if (!holds_output(output.text, item) || strcmp(output.text, name.text) == 0)
            continue;
        bool along = same_file(output.text, locate_output(checkpoint, item).text) &&
                     goes_with(keeper, from, output.text, item->stream.length);
        /* Without saved bytes, the checkpoint would take any file of that name for its own. */
        if (along || files_find(keeper->files, output.text) || !item->stream.length)
            clear_name(keeper, name.text);
        if (along && !name_is_taken(name.text))
            rename_or_refuse(keeper, output.text, name.text);
    }
    rename_or_refuse(keeper, from, to);
}

static void remove_run(struct keeper *keeper, const char *place)
{
    const struct checkpoint *checkpoint = describe(keeper, place);
    unlink(place);
    for (const struct saved_item *item = NULL; (item = next_stream(checkpoint, item));) {
        struct path output = locate_output(checkpoint, item);
        if (holds_output(output.text, item) && goes_with(keeper, place, output.text, 0))
            unlink(output.text);
    }
    warning(keeper->context->warnings, "%s was removed, since only %d earlier runs are kept", place,
            PLACES);
}

/* A place is passed over while it is being resumed, or if it holds something else. */
static bool is_usable(const struct keeper *keeper, const char *place)
{
    return !name_is_taken(place) ||
           (is_checkpoint(place) && access(place, W_OK) == 0 && !is_locked(place) &&
            !(keeper->resumed && same_file(place, keeper->resumed->path)));
}

static void find_places(struct keeper *keeper)
{
    for (int found = 0, number = 1; found < PLACES; number++) {
        struct path *place = &keeper->places[found];
        *place = number == 1 ? path_format("%s.old", keeper->path)
                             : path_format("%s.old%d", keeper->path, number);
        found += is_usable(keeper, place->text);
    }
}

/* Gives the place that is then free for the checkpoint that was found. */
static const char *make_room(struct keeper *keeper)
{
    const char *longest = keeper->places[LONGEST].text;
    const char *latest = keeper->places[LATEST].text;
    const char *before_latest = keeper->places[BEFORE_LATEST].text;
    if (!file_exists(longest))
        return longest;
    if (file_exists(latest)) {
        if (file_exists(before_latest))
            remove_run(keeper, before_latest);
        move_run(keeper, latest, before_latest);
    }
    uint64_t found = committed_events(keeper, keeper->path);
    if (found < committed_events(keeper, longest))
        return latest;
    move_run(keeper, longest, latest);
    return longest;
}

/* A resumed run may replace its own checkpoint, unless it leaves that one's output behind. */
static bool continues_found(const struct keeper *keeper)
{
    struct stat found;
    if (!keeper->resumed || stat(keeper->path, &found) != 0 ||
        !same_inode(&found, &keeper->resumed->status))
        return false;
    for (uint32_t i = 0; i < keeper->files->count; i++) {
        const struct stream *stream = &keeper->files->streams[i];
        if (stream->tail_hash && !stream->file.own && i < keeper->context->model.own_streams)
            return false;
    }
    return true;
}

/* Its outputs are kept whole, even if it needs less of them or has another copy. */
static void keep_found(struct keeper *keeper)
{
    find_places(keeper);
    const char *place = make_room(keeper);
    move_run(keeper, keeper->path, place);
    warning(keeper->context->warnings,
            "%s held an earlier run, which is kept; `weft resume %s` continues it", keeper->path,
            place);
    const struct checkpoint *checkpoint = describe(keeper, place);
    for (const struct saved_item *item = NULL; (item = next_stream(checkpoint, item));) {
        struct path output = locate_output_bytes(checkpoint, item);
        if (files_find(keeper->files, output.text) && holds_output(output.text, item))
            keep_output(keeper, place, output.text);
    }
}

static void keep(void *argument)
{
    struct keeper *keeper = argument;
    for (const struct saved_item *item = NULL; (item = next_stream(keeper->resumed, item));) {
        tell_if_renamed(keeper, item);
        set_stranger_aside(keeper, item);
    }
    if (keeper->path && is_checkpoint(keeper->path) && !continues_found(keeper))
        keep_found(keeper);
    for (uint32_t i = 0; i < keeper->files->count; i++)
        keep_needed(keeper, &keeper->files->streams[i]);
    if (keeper->path && keeper->resumed)
        link_successor(keeper);
}

void keep_other_runs(struct files *files, const char *path, const struct checkpoint *resumed)
{
    struct keeper keeper = {
        .files = files, .context = files->context, .path = path, .resumed = resumed};
    bool kept = abort_catch(&keeper.context->abort, keep, &keeper);
    checkpoint_close(keeper.open);
    if (!kept)
        abort_now(&keeper.context->abort);
}
