/* A first-in, first-out queue of equal-sized items for models, built on one block. It grows
 * as needed, and only the items that an event writes are saved for undoing. Keep the
 * weft_fifo in state or in a block; all zeroes is an empty queue. Give the same item
 * `size`, in bytes, on every call. */
#ifndef WEFT_TOOLKIT_FIFO_H
#define WEFT_TOOLKIT_FIFO_H

#include <weft/model.h>

typedef struct weft_fifo {
    weft_block block;
    uint32_t head;
    uint32_t count; /* items in the queue */
} weft_fifo;

WEFT_EXTERN void weft_fifo_push(weft_lp *lp, weft_fifo *fifo, const void *item, size_t size);

/* Removes the oldest item, and copies it into `item` unless that is NULL. On an empty queue it
 * calls weft_fail, and gives zeroes. */
WEFT_EXTERN void weft_fifo_pop(weft_lp *lp, weft_fifo *fifo, void *item, size_t size);

/* Gives the item `index` places behind the oldest. The pointer is valid until the next push.
 * For an index past the end it calls weft_fail, and gives zeroes. */
WEFT_EXTERN const void *weft_fifo_peek(weft_lp *lp, const weft_fifo *fifo, uint32_t index,
                                       size_t size);

/* Empties the queue and frees its block. */
WEFT_EXTERN void weft_fifo_clear(weft_lp *lp, weft_fifo *fifo);

#endif
