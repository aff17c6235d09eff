/* Keeps the checkpoint of another run from being overwritten, with the output that it needs.
 *
 * Three such runs are kept. PATH.old is the longest ever found, by committed events. PATH.old2
 * and PATH.old3 are the latest two of the others. So every run survives two slips in a row, and
 * a script that reruns on purpose takes bounded room. */
#ifndef HOST_CHECKPOINT_KEEP_H
#define HOST_CHECKPOINT_KEEP_H

#include "host/checkpoint/reader.h"
#include "host/results/files.h"

/* Clears `path` for this run, whose files are claimed and not yet cut back. It aborts if that
 * would lose something. `resumed` may be NULL. */
void keep_other_runs(struct files *files, const char *path, const struct checkpoint *resumed);

#endif
