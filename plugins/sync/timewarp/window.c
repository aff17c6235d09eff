#include "window.h"

enum { REVIEW_EVENTS = 4096, REVIEW_WAITS = 32, CRAMPED_EVENTS = 400 };

static void scale(struct window *window, weft_time width, double factor)
{
    double scaled = (double)width * factor + (factor > 1);
    window->width = scaled < 1                       ? 1
                    : scaled < (double)WEFT_TIME_MAX ? (weft_time)scaled
                                                     : WEFT_TIME_MAX;
}

void window_wait(struct window *window, weft_time gvt)
{
    if (!window->adaptive || gvt == window->waited_at)
        return;
    window->waited_at = gvt;
    window->waits++;
    if (!window->narrowed && !window->undone)
        scale(window, window->width, 2);
}

void window_review(struct window *window, weft_time gvt, weft_time reached)
{
    window->lead = weft_time_max(window->lead, reached - gvt);
    if (!window->adaptive || (window->executed < REVIEW_EVENTS && window->waits < REVIEW_WAITS))
        return;
    double executed = (double)window->executed;
    double undone = (double)window->undone;
    double windows_passed = (double)(gvt - window->first_gvt) / (double)window->width;
    bool cramped = executed - undone < CRAMPED_EVENTS * windows_passed;
    if (undone > executed * (cramped ? 0.4 : 0.01)) {
        scale(window, weft_time_min(window->width, window->lead + 1), 0.75);
        window->narrowed = true;
    } else if (window->waits && undone <= executed * (cramped ? 0.15 : 0.002)) {
        scale(window, window->width, window->undone ? 1.125 : 1.5);
    }
    window->first_gvt = gvt;
    window->lead = 0;
    window->executed = window->undone = 0;
    window->waits = 0;
}
