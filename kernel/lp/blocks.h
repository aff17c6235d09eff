/* An LP's blocks and timers: a table of slots, reached by handle.
 *
 * A handle is a slot's generation and its index plus one. The generation rises when
 * the slot is freed, so a stale handle matches nothing. A running timer is a slot
 * without data, whose handle rides at the end of the timer's event. */
#ifndef KERNEL_LP_BLOCKS_H
#define KERNEL_LP_BLOCKS_H

#include "kernel/lp/executor.h"

enum { GENERATIONS = 1 << 30 };
enum slot_use { SLOT_FREE, SLOT_BLOCK, SLOT_TIMER };

struct slot {
    unsigned char *data;
    uint32_t size; /* of a free slot: the next free one's index plus one, or 0 */
    uint32_t generation : 30;
    uint32_t use : 2;
    /* The range that the call with the serial `saved_by` has saved already. */
    uint64_t saved_by;
    uint32_t saved_from;
    uint32_t saved_to; /* of a timer: the bytes of its event, or 0 if it was imported */
};

struct store {
    uint32_t count;
    uint32_t capacity;
    uint32_t free; /* the first free slot's index plus one, or 0 */
    uint32_t unused;
    weft_time last_event; /* while the LP is RECORD_SKIPPED_TIMER */
    struct slot slots[];
};

static inline size_t store_bytes(uint32_t capacity)
{
    return sizeof(struct store) + capacity * sizeof(struct slot);
}

weft_block block_new(weft_lp *lp, size_t size);
void block_resize(weft_lp *lp, weft_block block, size_t size);
void block_free(weft_lp *lp, weft_block block);
size_t block_size(weft_lp *lp, weft_block block);
const void *block_read(weft_lp *lp, weft_block block, size_t offset, size_t size);
void *block_write(weft_lp *lp, weft_block block, size_t offset, size_t size);

/* Gives an LP a table of so many slots, for the caller to fill in. */
void store_restore(struct executor *executor, weft_id lp, uint32_t slots, uint32_t free_slot);
void store_keep_last_event(struct executor *executor, weft_time time);
void blocks_close(struct executor *executor);

/* For a timer whose event takes so many bytes. */
weft_timer timer_new(struct executor *executor, size_t event_bytes);
/* Ends a timer whose event is due, and says whether it was still running. */
bool timer_fire(struct executor *executor, weft_timer timer);
void timers_swept(struct executor *executor);
bool timer_cancel(weft_lp *lp, weft_timer timer);
/* Of an event with WEFT_EVENT_TIMER. */
weft_timer timer_of(const weft_event *event);
bool timer_is_running(const struct executor *executor, weft_id lp, weft_timer timer);

#endif
