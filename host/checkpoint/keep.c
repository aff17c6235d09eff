/* Moves checkpoints and their output files along the kept names. */
#include "host/checkpoint/keep.h"

#include "host/checkpoint/locate.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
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

static void rename_or_refuse(const struct keeper *keeper, const char *from, const char *to)
{
    if (rename(from, to) != 0)
        refuse_run(&keeper->context->abort, "cannot keep %s as %s: %s", from, to, strerror(errno));
}

/* Whatever has this name now belongs to no kept run, and may be the user's own. */
static void clear_name(const struct keeper *keeper, const char *path)
{
    if (!file_exists(path))
        return;
    struct path free_name;
    int number = 0;
    do
        free_name = path_format("%s~%d", path, ++number);
    while (file_exists(free_name.text));
    rename_or_refuse(keeper, path, free_name.text);
    warning(keeper->context->warnings, "%s was in the way, and is now %s", path, free_name.text);
}

/* Whether an output already has the kept name that goes with the checkpoint at `place`. */
static bool is_kept_with(const struct keeper *keeper, const char *output, const char *place)
{
    const char *ending = place + strlen(keeper->path);
    size_t length = strlen(output);
    return *ending && length > strlen(ending) &&
           strcmp(output + length - strlen(ending), ending) == 0;
}

/* With `to` NULL, the run is removed. */
static void move_run(struct keeper *keeper, const char *from, const char *to)
{
    const struct checkpoint *checkpoint = describe(keeper, from);
    for (size_t i = 0; checkpoint && i < checkpoint->item_count; i++) {
        if (checkpoint->items[i].type != SECTION_STREAM)
            continue;
        struct path output = locate_output(checkpoint, &checkpoint->items[i]);
        if (!file_exists(output.text))
            continue;
        bool kept = is_kept_with(keeper, output.text, from);
        if (kept && !to)
            unlink(output.text);
        if (!to)
            continue;
        struct path name = kept_output_name(output.text, from, to);
        clear_name(keeper, name.text);
        if (kept)
            rename_or_refuse(keeper, output.text, name.text);
    }
    if (to) {
        rename_or_refuse(keeper, from, to);
        return;
    }
    unlink(from);
    warning(keeper->context->warnings, "%s was removed, since only %d earlier runs are kept", from,
            PLACES);
}

/* Only the outputs that this run would overwrite are given a kept name. */
static void keep_outputs(struct keeper *keeper, const char *place)
{
    const struct checkpoint *checkpoint = describe(keeper, place);
    for (size_t i = 0; checkpoint && i < checkpoint->item_count; i++) {
        if (checkpoint->items[i].type != SECTION_STREAM)
            continue;
        struct path output = locate_output(checkpoint, &checkpoint->items[i]);
        struct path name = kept_output_name(output.text, keeper->path, place);
        if (!is_kept_with(keeper, output.text, place) &&
            files_keep_contents(keeper->files, output.text, name.text))
            warning(keeper->context->warnings, "%s held the output of %s, which is now in %s",
                    output.text, place, name.text);
    }
}

/* A place is passed over while it is being resumed, or if it holds something else. */
static bool is_usable(const struct keeper *keeper, const char *place)
{
    if (!file_exists(place))
        return true;
    if (!is_checkpoint(place) || (keeper->resumed && same_file(place, keeper->resumed->path)))
        return false;
    int file = open(place, O_RDWR | O_CLOEXEC);
    if (file < 0)
        return false;
    bool locked = lock_file(file, place) == LOCK_TAKEN_BY_OTHER;
    close(file);
    return !locked;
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
            move_run(keeper, before_latest, NULL);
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
        if (stream->tail_hash && !stream->file.own && i + 1 != keeper->context->model.trace_stream)
            return false;
    }
    return true;
}

static void keep(void *argument)
{
    struct keeper *keeper = argument;
    if (continues_found(keeper))
        return;
    find_places(keeper);
    if (is_checkpoint(keeper->path)) {
        const char *place = make_room(keeper);
        move_run(keeper, keeper->path, place);
        warning(keeper->context->warnings,
                "%s held an earlier run, which is kept; `weft resume %s` continues it",
                keeper->path, place);
        keep_outputs(keeper, place);
    }
    for (int i = 0; i < PLACES; i++)
        keep_outputs(keeper, keeper->places[i].text);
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
