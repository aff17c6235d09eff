/* Runs the policy plugin in the first process: shows it the run, gives it its services, and holds
 * its plans to what the user has set. */
#ifndef HOST_TUNING_ADVISOR_H
#define HOST_TUNING_ADVISOR_H

#include "host/results/monitor.h"
#include "host/tuning/choice.h"

struct advisor {
    weft_tuning view;
    struct context *context;
    const struct monitor *monitor;
    void *policy; /* its instance */
    struct choice present;
    struct choice next;
    bool has_next;
    bool measured; /* the LPs' costs, in this plan */
    int64_t review_due;
    struct buffer refused; /* of struct choice */
    weft_activity activity;
};

void advisor_open(struct advisor *advisor, struct context *context, const struct monitor *monitor,
                  void *policy);
/* Asks for the first plan. */
struct choice advisor_first(struct advisor *advisor);
/* This choice was refused, and its protocol is not offered on several workers again. Aborts if
 * there is no memory. */
void advisor_note_refusal(struct advisor *advisor, const struct choice *choice);
/* The run has taken this plan, which took so many nanoseconds. */
void advisor_begin_plan(struct advisor *advisor, const struct choice *choice, int64_t took);

/* A turn_hook: reviews the run when that is due. True if there is a next plan. */
bool advisor_poll(void *advisor, int64_t clock);
/* Drops the next plan if memory has no room for the change. */
void advisor_mind_memory(struct advisor *advisor);
/* At rest, when saved states overflow: asks for a way out. */
void advisor_rescue(struct advisor *advisor);

#endif
