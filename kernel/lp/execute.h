/* Runs the model on one LP: its events, its init and its finish. */
#ifndef KERNEL_LP_EXECUTE_H
#define KERNEL_LP_EXECUTE_H

#include "kernel/lp/executor.h"

void execute_open(struct executor *executor);

/* The worker services of these names. */
weft_sends execute(weft_worker *view, const weft_event *event);
weft_sends speculate(weft_worker *view, const weft_event *event, weft_trail **trail);
void undo(weft_worker *view, weft_id lp, const void *saved, weft_trail *trail);

weft_sends execute_init(struct executor *executor, weft_id lp);
void execute_finish(struct executor *executor, weft_id lp, weft_time end);
bool execute_migrate(struct executor *executor, weft_id lp, uint32_t old_version, const void *old,
                     size_t old_size);

/* The time of the last event that the LP's model saw, or -1. */
weft_time last_event_time(const struct executor *executor, weft_id lp);

#endif
