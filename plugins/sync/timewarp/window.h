/* The bound on optimism: a worker runs only events less than `width` past the GVT.
 *
 * Each worker tunes its own. It widens the window when it has waited at the edge and
 * little was undone, and narrows it when much was. A window that holds few events is
 * allowed more rollbacks, since waiting for GVT rounds would cost more than they do. */
#ifndef TIMEWARP_WINDOW_H
#define TIMEWARP_WINDOW_H

#include <weft/event.h>

struct window {
    weft_time width; /* WEFT_NEVER if it is off */
    bool adaptive;
    bool narrowed; /* ever; until then it doubles at each wait */
    /* Since the last review: */
    weft_time first_gvt;
    weft_time lead; /* the furthest past the GVT that it got */
    uint64_t executed;
    uint64_t undone;
    uint32_t waits;
    weft_time waited_at; /* the GVT at the last wait */
};

/* The worker's next event is at the window's edge. */
void window_wait(struct window *window, weft_time gvt);
/* After each batch, whose last event was at `reached`. */
void window_review(struct window *window, weft_time gvt, weft_time reached);

#endif
