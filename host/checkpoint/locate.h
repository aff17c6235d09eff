/* Finds the files that belong to a checkpoint, which may have been moved, copied, or kept under
 * another name since it saved their paths. A copy never gets the original's files to write.
 *
 * An output is known by its length and last bytes. It is looked for under the name that goes with
 * the checkpoint's, then under the saved name, and then under all the kept names of that: NAME,
 * NAME.old, NAME.old2, ..., each with or without ~1, ~2, ... */
#ifndef HOST_CHECKPOINT_LOCATE_H
#define HOST_CHECKPOINT_LOCATE_H

#include "host/checkpoint/reader.h"
#include "host/config/settings.h"

#define NOWHERE "/dev/null"

/* Adds the saved settings, with paths for where the checkpoint now is. weft_set overrides them. */
bool checkpoint_settings(const struct checkpoint *checkpoint, struct settings *settings,
                         struct error *error);

/* The path that the stream of this SECTION_STREAM had. Empty if that was not saved. */
const char *saved_output(const struct checkpoint *checkpoint, const struct saved_item *stream);
/* Where it belongs now. */
struct path locate_output(const struct checkpoint *checkpoint, const struct saved_item *stream);
/* The file that has its bytes. That is the original's, if only the checkpoint was copied. */
struct path locate_output_bytes(const struct checkpoint *checkpoint,
                                const struct saved_item *stream);

/* Whether the file exists, and nothing says that it lacks the stream's bytes. */
bool holds_output(const char *path, const struct saved_item *stream);
/* Another file with the stream's bytes, under a kept name of `output`. Empty if there is none. */
struct path locate_spare(const char *output, const struct saved_item *stream);

/* The name that an output has when it is kept with this checkpoint: "out.old2" for "out" or
 * "out.old", with "c.old2". Empty if the checkpoint's name has no such ending. */
struct path kept_output_name(const char *output, const char *checkpoint);

#endif
