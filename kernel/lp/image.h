/* Exports an LP at rest, and imports it on any worker. An image says nothing of where the LP
 * lay, so it serves both for checkpoints and for moving LPs. Its state and blocks are handed
 * over by address, so that the caller can copy them in pieces. */
#ifndef KERNEL_LP_IMAGE_H
#define KERNEL_LP_IMAGE_H

#include "kernel/lp/blocks.h"

struct lp_image {
    weft_id id;
    uint32_t state_size;
    weft_time last_event; /* -1 if it has had none */
    weft_rng rng;
    uint64_t digest;
    uint32_t next_sequence;
    uint32_t slots;     /* of blocks and timers */
    uint32_t free_slot; /* its index plus one, or 0 */
};

struct slot_image {
    enum slot_use use;
    uint32_t generation;
    uint32_t size; /* of a free slot: the next free one's index plus one, or 0 */
};

/* These give the address of the state, or of a block's bytes; NULL for any other slot. */
const void *lp_export(const struct executor *executor, weft_id lp, struct lp_image *image);
const void *slot_export(const struct executor *executor, weft_id lp, uint32_t index,
                        struct slot_image *image);

/* These give the same addresses, for the caller to fill. The LP is one of the executor's that
 * has not run, and each of its slots must follow it. Its state has the size that the model
 * gives it now. */
void *lp_import(struct executor *executor, const struct lp_image *image);
void *slot_import(struct executor *executor, weft_id lp, uint32_t index,
                  const struct slot_image *image);

/* Moves an LP that is at rest from one executor to another. The first must be destroyed before
 * the second runs; see pool_adopt_block. */
void lp_move(struct executor *to, const struct executor *from, weft_id lp);

#endif
