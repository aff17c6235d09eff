/* The progress line, on stderr. */
#ifndef CLI_COMMON_PROGRESS_H
#define CLI_COMMON_PROGRESS_H

#include <weft/weft.h>

struct progress {
    const char *label; /* may be NULL */
    bool shown;
};

/* Whether stderr is a terminal. */
bool progress_wanted(void);
void progress_show(struct progress *progress, const weft_progress *now);
WEFT_PRINTF(2, 3) void progress_say(struct progress *progress, const char *format, ...);
void progress_clear(struct progress *progress);

#endif
