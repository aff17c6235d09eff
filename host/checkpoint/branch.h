/* A branch goes on from a checkpoint with another seed, other options or a later warm-up. These
 * decide, after the model's set-up, whether the saved state can take the changes. */
#ifndef HOST_CHECKPOINT_BRANCH_H
#define HOST_CHECKPOINT_BRANCH_H

#include "host/checkpoint/reader.h"
#include "host/setup/context.h"

/* NULL if a branch may change this key. Otherwise the reason, as the end of a sentence. */
const char *branch_objection(struct context *context, const struct checkpoint *checkpoint,
                             const char *key);
/* Aborts if links or inputs have changed that may not, or if it would write the original's files.
 */
void check_branch(struct context *context, const struct checkpoint *checkpoint);

bool has_new_warmup(const struct context *context, const struct checkpoint *checkpoint);
/* Never 0. */
uint64_t hash_links(const weft_graph *graph);

#endif
