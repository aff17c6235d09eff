/* Keeps other runs' checkpoints from being overwritten, and the output that they need.
 *
 * Three such runs are kept. PATH.old is the longest ever found, by committed events. PATH.old2
 * and PATH.old3 are the latest two of the others. So every run survives two slips in a row, and
 * a script that reruns on purpose takes bounded room.
 *
 * No output is cut or removed while a known checkpoint has no other copy of its bytes. Known are
 * those in the folders where this run saves, and where the resumed checkpoint is and was saved. */
#ifndef HOST_CHECKPOINT_KEEP_H
#define HOST_CHECKPOINT_KEEP_H

#include "host/checkpoint/reader.h"
#include "host/results/files.h"

/* Clears `path` for this run, whose files are claimed and not yet cut back. It aborts if that
 * would lose something. `path` and `resumed` may be NULL. */
void keep_other_runs(struct files *files, const char *path, const struct checkpoint *resumed);

#endif
