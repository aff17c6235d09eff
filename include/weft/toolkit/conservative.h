/* What conservative sync plugins share: the calendar, the loop that executes its events, the
 * cuts (global reductions; see cut.h) that compute the floor (GVT), and the statistics. A
 * plugin makes a weft_conservative the first member of its instance, so that it can put the
 * callbacks here into its weft_sync table. */
#ifndef WEFT_TOOLKIT_CONSERVATIVE_H
#define WEFT_TOOLKIT_CONSERVATIVE_H

#include <weft/toolkit/calendar.h>
#include <weft/toolkit/cut.h>
#include <weft/toolkit/lookahead.h>

typedef struct weft_conservative {
    weft_worker *worker;
    weft_calendar *calendar;
    const weft_lookahead *lookahead;
    weft_cut cut;
    uint64_t executed;
    uint64_t transmitted;
    uint64_t cycles;        /* counted by the plugin */
    uint64_t null_messages; /* counted by the plugin */
    /* Wall-clock nanoseconds. */
    int64_t began_at;
    int64_t stepped_at;
    int64_t joined_at;
    int64_t idle;
} weft_conservative;

WEFT_EXTERN weft_conservative weft_conservative_new(weft_worker *worker,
                                                    const weft_lookahead *lookahead);

/* Executes at most `budget` events, all before `limit` and the horizon. Gives how many. */
WEFT_EXTERN uint32_t weft_conservative_run(weft_conservative *self, weft_time limit,
                                           uint32_t budget);

/* Call this at the start of a step. If a cut has closed, it publishes the cut's value as the
 * floor and gives true. */
WEFT_EXTERN bool weft_conservative_publish(weft_conservative *self);

/* How soon a worker needs the next cut. Even a busy one joins it within a millisecond. */
typedef enum weft_urgency { WEFT_BUSY, WEFT_WAITING, WEFT_STUCK } weft_urgency;

/* Call this at the end of a step, with the number of events executed and the worker's earliest
 * pending time. Gives true if the worker joined a cut. */
WEFT_EXTERN bool weft_conservative_end_step(weft_conservative *self, uint32_t executed,
                                            weft_time minimum, weft_urgency urgency);

/* Callbacks for weft_sync. */
WEFT_EXTERN void weft_conservative_receive(void *self, const weft_event *event);
WEFT_EXTERN weft_time weft_conservative_minimum(void *self);
WEFT_EXTERN void weft_conservative_pending(void *self, weft_visit *visit, void *context);
WEFT_EXTERN void weft_conservative_discard(void *self, weft_test *is_dead, void *context);
WEFT_EXTERN void weft_conservative_report(void *self);

/* Reports a length of simulated time as NAME.time and NAME.ticks. */
WEFT_EXTERN void weft_conservative_report_time(const weft_conservative *self, const char *name,
                                               weft_time ticks);

/* Transmits a sent event if it is for another worker, and says whether it was. */
static inline bool weft_conservative_transmit(weft_conservative *self, const weft_event *sent)
{
    if (weft_owns(self->worker, sent->target))
        return false;
    weft_cut_transmit(&self->cut, sent);
    self->transmitted++;
    return true;
}

#endif
