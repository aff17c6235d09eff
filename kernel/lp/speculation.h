/* Keeps speculative events from ending a run by what they allocate.
 *
 * An event that will be undone may ask for any amount of memory. So ahead of the GVT, it gets
 * only a small share of what is spare. One that asks for more is denied, and fails like an event
 * with a model error. The worker holds the GVT at its time, so that the failure cannot commit.
 * When the GVT gets there, a straggler that does nothing makes the sync plugin run the event
 * again, and it may then take all that is left. Only what is denied then can be an error, and
 * even that only makes the run rest, if the spec says that it may stop speculating. */
#ifndef KERNEL_LP_SPECULATION_H
#define KERNEL_LP_SPECULATION_H

#include "kernel/lp/executor.h"

#include <weft/sync.h>

enum { MODEST_BYTES = 32 << 10 };

bool speculation_grant(struct executor *executor, size_t bytes, const char *purpose);

/* Whether the running event may take so many more bytes. If not, it has failed. */
static inline bool may_take(struct executor *executor, size_t bytes, const char *purpose)
{
    size_t taken = executor->journal.held_bytes + executor->journal.effects.used;
    return !executor->call.speculative || taken + bytes <= MODEST_BYTES ||
           speculation_grant(executor, bytes, purpose);
}

/* Whether an event that was denied may have the bytes until it returns. A model cannot tell that
 * it has failed, so its blocks must go on working for as long as they can. */
bool speculation_lends(struct executor *executor, size_t bytes);

/* The time of the earliest event that was denied, or WEFT_NEVER. */
static inline weft_time speculation_hold(const struct executor *executor)
{
    return executor->denied.events.used ? executor->denied.earliest : WEFT_NEVER;
}

/* Gives a straggler for each denied event that the GVT has reached, and forgets it. */
void speculation_retry(struct executor *executor, weft_visit *receive, void *context);

#endif
