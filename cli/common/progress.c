#include "cli/common/progress.h"

#include "cli/common/format.h"

#include <stdio.h>
#include <sys/ioctl.h>
#include <unistd.h>

bool progress_wanted(void)
{
    return isatty(STDERR_FILENO);
}

static int terminal_width(void)
{
    struct winsize size = {0};
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col ? size.ws_col : 80;
}

void progress_say(struct progress *progress, const char *format, ...)
{
    char line[256];
    va_list values;
    va_start(values, format);
    vsnprintf(line, sizeof line, format, values);
    va_end(values);
    /* A line that wraps cannot be written over. */
    fprintf(stderr, "\r%.*s\033[K", terminal_width() - 1, line);
    progress->shown = true;
}

void progress_show(struct progress *progress, const weft_progress *now)
{
    double kept = (double)now->processed - (double)now->rolled_back;
    char share[32] = "";
    char left[80] = "";
    if (now->end > now->start && now->time > now->start) {
        double done = (now->time - now->start) / (now->end - now->start);
        snprintf(share, sizeof share, " (%.0f%%)", 100 * done);
        snprintf(left, sizeof left, ", %s left",
                 format_seconds(now->seconds * (1 - done) / done).text);
    }
    progress_say(progress, "%s%stime %s%s, %s events/s, %.0f%% efficiency%s",
                 progress->label ? progress->label : "", progress->label ? ": " : "",
                 format_time(now->time, now->unit).text, share,
                 format_rate(now->seconds > 0 ? kept / now->seconds : 0).text,
                 now->processed ? 100 * kept / (double)now->processed : 100, left);
}

void progress_clear(struct progress *progress)
{
    if (progress->shown)
        fputs("\r\033[K", stderr);
    progress->shown = false;
}
