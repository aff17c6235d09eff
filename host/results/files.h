/* The files behind the output streams. */
#ifndef HOST_RESULTS_FILES_H
#define HOST_RESULTS_FILES_H

#include "host/results/output.h"

/* Opens the files and cuts each to its stream's length, or aborts and changes none.
 * `resumed` is the path of the checkpoint that the run continues, or NULL. */
void files_open(struct output *output, const char *resumed);
/* These two abort when a file cannot be written. */
void files_write(struct output *output, uint32_t index, const void *bytes, size_t size);
void files_flush(struct output *output);
/* Of the last bytes that the stream should have in its file, by which a resumed run
 * knows the file again. */
uint64_t files_tail_hash(const struct output *output, uint32_t stream);
/* These two set the run's error if a file cannot be written. */
bool files_sync(struct output *output);
void files_close(struct output *output);

#endif
