/* Gives the engine its first plan, and each later one that the policy chooses. Every process
 * calls these together. Those that give false have left an error in the context. */
#ifndef HOST_TUNING_PLANNER_H
#define HOST_TUNING_PLANNER_H

#include "host/results/reporter.h"
#include "host/tuning/advisor.h"
#include "host/tuning/history.h"

struct planner {
    struct stage_maker maker;
    struct engine *engine;
    struct stage stages[2];
    struct stage *stage; /* the present one */
    struct choice choice;
    bool keeps_speculating; /* the policy had no other way when saved states overflowed */
    bool used_default;      /* some plan had the default protocol and GVT plugin */
    /* In the first process alone. */
    struct collector *collector;
    struct advisor advisor;
    struct history history;
    struct milestone rest; /* where the run last came to rest */
};

/* Sets the policy up, if there is one, and makes the sink. It involves no other process, and may
 * abort. The caller then fills in the rest of maker.common. */
void planner_open(struct planner *planner, struct context *context, struct engine *engine,
                  struct collector *collector);
/* Makes the first stage, for the engine to be opened with. */
bool planner_start(struct planner *planner, weft_time start);
/* The engine has started, which took so many nanoseconds. */
void planner_begin(struct planner *planner, int64_t took);

/* The run has come to rest. It involves no other process. */
void planner_note_rest(struct planner *planner);
/* After a survey: changes the plan if the policy wants that, and in any case after an early rest,
 * which a GVT plugin cannot go on from. */
bool planner_replan(struct planner *planner, bool rested_early);
/* After the engine has finished. */
bool planner_end(struct planner *planner);

/* After the engine is closed. */
void planner_close(struct planner *planner);

#endif
