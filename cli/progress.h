/* The progress line, on stderr. */
#ifndef CLI_PROGRESS_H
#define CLI_PROGRESS_H

#include <weft/weft.h>

struct progress {
    const char *label; /* may be NULL */
    bool shown;
};

/* Whether stderr is a terminal. */
bool progress_wanted(void);
/* For weft_on_progress, with a `struct progress` as its context. */
void progress_show(void *context, const weft_progress *now);
WEFT_PRINTF(2, 3) void progress_say(struct progress *progress, const char *format, ...);
void progress_clear(struct progress *progress);

#endif
