/* What conservative sync plugins share: the calendar, the loop that executes it, the
 * cuts that publish the floor, and the statistics. A plugin's instance begins with a
 * weft_conservative, so that the callbacks here can go into its table. */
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
    uint64_t cycles;        /* the plugin counts these */
    uint64_t null_messages; /* and these */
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

/* Begins a step. True if a cut has closed; its value is then published. */
WEFT_EXTERN bool weft_conservative_publish(weft_conservative *self);

/* How much a worker needs the next cut. It joins within a millisecond in any case. */
typedef enum weft_urgency { WEFT_BUSY, WEFT_WAITING, WEFT_STUCK } weft_urgency;

/* Ends a step that executed so many events, with the worker's minimum. True if it
 * joined a cut. */
WEFT_EXTERN bool weft_conservative_end_step(weft_conservative *self, uint32_t executed,
                                            weft_time minimum, weft_urgency urgency);

/* Callbacks for weft_sync. */
WEFT_EXTERN void weft_conservative_receive(void *self, const weft_event *event);
WEFT_EXTERN weft_time weft_conservative_minimum(void *self);
WEFT_EXTERN void weft_conservative_pending(void *self, weft_visit *visit, void *context);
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
