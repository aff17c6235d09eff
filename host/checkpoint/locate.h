/* Finds the files that belong to a checkpoint, which may have been moved, copied, or kept under
 * another name since it saved their paths. A copy never gets the original's files to write. */
#ifndef HOST_CHECKPOINT_LOCATE_H
#define HOST_CHECKPOINT_LOCATE_H

#include "host/checkpoint/reader.h"
#include "host/config/settings.h"

/* Adds the saved settings, with paths for where the checkpoint now is. weft_set overrides them. */
bool checkpoint_settings(const struct checkpoint *checkpoint, struct settings *settings,
                         struct error *error);

/* Where the stream of this SECTION_STREAM belongs. Empty if its path was not saved. */
struct path locate_output(const struct checkpoint *checkpoint, const struct saved_item *stream);
/* The file that has its bytes. That is the original's, if only the checkpoint was copied. */
struct path locate_output_bytes(const struct checkpoint *checkpoint,
                                const struct saved_item *stream);

/* The name of an output that is kept with a checkpoint, when that goes from one name to the
 * other: "out.old" for "out", from "c" to "c.old". Empty if the names do not differ in that way. */
struct path kept_output_name(const char *output, const char *from, const char *to);

#endif
