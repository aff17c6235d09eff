/* The seeded scheduler: any number of workers on one thread, under a virtual clock.
 *
 * The seed decides how fast each worker is, how large its batches are, when it
 * stalls, and how long each parcel travels. Control messages overtake each other and
 * events; all else between two workers keeps its order. The scheduler sees every
 * event, so it knows the true GVT, and fails the run when a published one is above
 * that or when progress stops. */
#ifndef KERNEL_RUN_SCHEDULE_H
#define KERNEL_RUN_SCHEDULE_H

#include "kernel/engine.h"

struct schedule *schedule_new(struct engine *engine);

/* A leg is schedule_begin, then schedule_turn for each worker that schedule_next
 * gives, then schedule_end, which delivers all that is on its way. */
void schedule_begin(struct schedule *schedule);
uint32_t schedule_next(struct schedule *schedule);
void schedule_turn(struct schedule *schedule, struct worker *worker);
void schedule_end(struct schedule *schedule);

int64_t schedule_clock(const struct schedule *schedule);
uint32_t schedule_batch(struct schedule *schedule);
void schedule_post(struct schedule *schedule, struct parcel *parcel);
void schedule_wake(struct schedule *schedule, uint32_t worker);
/* Delivers now the events that are on their way to this worker. */
void schedule_hurry(struct schedule *schedule, uint32_t worker);

/* An event or anti-event at this time has left a worker's calendar, or has arrived. */
void schedule_transit(struct schedule *schedule, weft_time time, bool leaves);
/* Escapes if the worker has published more than is true. */
void schedule_check_floor(struct schedule *schedule, struct worker *worker);

void schedule_describe(const struct schedule *schedule, weft_value *result);

#endif
