/* Ends a run from deep inside a call, even through a plugin's frames.
 *
 * Each thread has an abort context. Aborting records the error there and jumps back to the
 * thread's innermost abort_catch. Memory comes from pools, so the jump leaks none. */
#ifndef BASE_ABORT_H
#define BASE_ABORT_H

#include "base/error.h"

#include <setjmp.h>

struct abort_context {
    jmp_buf *target;
    struct error error;
};

/* Calls `work`, and returns when that returns or aborts. False if there is an error then. */
bool abort_catch(struct abort_context *context, void (*work)(void *argument), void *argument);

/* Aborts because the run failed, or because its input is bad. */
WEFT_PRINTF(2, 3) _Noreturn void abort_run(struct abort_context *context, const char *format, ...);
WEFT_PRINTF(2, 3) _Noreturn void refuse_run(struct abort_context *context, const char *format, ...);
/* Aborts with the error that the context already holds. */
_Noreturn void abort_now(struct abort_context *context);

static inline bool has_failed(const struct abort_context *context)
{
    return context->error.status != WEFT_OK;
}

#endif
