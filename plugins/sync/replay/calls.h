/* Stand-ins for the C library's generators, clocks and allocator. They note what the model
 * calls on a thread that listens, and only pass the call on for any other. */
#ifndef REPLAY_CALLS_H
#define REPLAY_CALLS_H

#include "image.h"

struct calls {
    const char *generator; /* the last that was called, or NULL */
    const char *clock;
    /* Nanoseconds that are added to every clock. That shows a dependence on time(), which
     * would otherwise give two executions the same second. */
    int64_t shift;
    /* If not 0, clocks show this, and it grows with every reading. */
    int64_t scripted;
    /* What the model has allocated and not freed. */
    uintptr_t *kept;
    size_t kept_count;
};

/* Which of them the model imports: one name of each kind, or NULL. */
struct imports {
    const char *clock;
    const char *allocator;
};

struct imports calls_divert(const struct image *image);

/* Notes this thread's calls in `calls`, until calls_close. */
void calls_listen(struct calls *calls);
void calls_close(struct calls *calls);

/* Whether any aligned word of these bytes is the address of a kept allocation. */
bool calls_points_to_kept(const struct calls *calls, const void *bytes, size_t size);

#endif
