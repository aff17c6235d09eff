/* The engine runs a spec, one step at a time: start, run to a time and rest, survey, re-plan,
 * finish.
 *
 * Every process takes the same steps together. After each they agree on whether any has
 * failed, so that none is left waiting for another. A step that gives false has left its error
 * in the calling thread's abort context, and only engine_close may follow. */
#ifndef KERNEL_RUN_ENGINE_H
#define KERNEL_RUN_ENGINE_H

#include "kernel/run/ranks.h"
#include "kernel/run/thread_pool.h"
#include "kernel/worker/turn.h"

struct engine {
    const struct spec *spec;
    struct ranks *ranks;
    struct abort_context *abort; /* the calling thread's */
    struct thread_pool *threads;
    struct global_status status; /* after the last step */
    bool may_rest_early;
    struct worker_set *workers; /* one of `sets`; the other is in use only while LPs move */
    struct worker_set sets[2];
};

/* Makes the workers in a zeroed engine, and aborts if it cannot. It is no step: it involves no
 * other process. */
void engine_open(struct engine *engine, const struct spec *spec, struct ranks *ranks,
                 struct budget *budget, struct abort_context *abort);
/* It accepts a zeroed engine. */
void engine_close(struct engine *engine);

/* Opens each worker and gives it its LPs' first state and events. `load` imports those, on each
 * thread for the workers that it serves. If it is NULL, the model's init makes them. */
bool engine_start(struct engine *engine, thread_task *load, void *context);

/* Runs every event before `horizon`, and brings the run to rest there. If the sink asks for it,
 * the run rests earlier, and engine_time tells where. Such a rest may undo events that an open GVT
 * round has counted on, so under a GVT plugin only a new plan or the finish may follow it. */
bool engine_run_to(struct engine *engine, weft_time horizon);

/* At rest: finds out whether any event is pending, and when the last one ran. */
bool engine_survey(struct engine *engine);

/* After a survey, these two change the plan. The first has the plugins report. The second moves
 * the LPs and pending events to new workers, with new instances of the new spec's plugins. That
 * spec starts at engine_time, and leaves each LP in its process. The old one is then not needed. */
bool engine_retire(struct engine *engine);
bool engine_replan(struct engine *engine, const struct spec *spec);

/* After a survey: runs each LP's finish, and has the plugins report. */
bool engine_finish(struct engine *engine);

/* The horizon of the present segment; at rest, the time at which the run stands. */
static inline weft_time engine_time(const struct engine *engine)
{
    return engine->workers->segment.horizon;
}

/* After a survey: the time that finish sees. A drained run ends at its last event. */
static inline weft_time engine_end(const struct engine *engine)
{
    return engine->status.has_pending ? engine_time(engine) : engine->status.last_event;
}

/* For drivers: after each turn of the process's first worker, polls the sink and the transport.
 * Says whether anything moved. */
bool engine_poll(struct engine *engine);

#endif
