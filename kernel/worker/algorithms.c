/* The calls of a worker's sync and GVT plugins that are too rare to inline. */
#include "kernel/worker/algorithms.h"

void algorithms_create(struct worker *worker)
{
    const struct spec *spec = spec_of(worker);
    struct algorithms *own = &worker->algorithms;
    const struct plugin *caller = enter_sync(worker);
    own->sync_instance = spec->sync.plugin->sync.create(&worker->executor.view, spec->sync.shared);
    own->sync = &spec->sync.plugin->sync;
    if (spec->gvt.plugin) {
        enter_gvt(worker);
        own->gvt_instance = spec->gvt.plugin->gvt.create(&worker->executor.view, spec->gvt.shared);
        own->gvt = &spec->gvt.plugin->gvt;
    }
    enter_plugin(&worker->executor, caller);
}

typedef void optional_callback(void *self);

static void call_both(struct worker *worker, optional_callback *of_sync, optional_callback *of_gvt)
{
    const struct plugin *caller = enter_sync(worker);
    if (of_sync)
        of_sync(worker->algorithms.sync_instance);
    enter_gvt(worker);
    if (of_gvt)
        of_gvt(worker->algorithms.gvt_instance);
    enter_plugin(&worker->executor, caller);
}

void algorithms_rest(struct worker *worker)
{
    const struct algorithms *own = &worker->algorithms;
    call_both(worker, own->sync->rest, own->gvt ? own->gvt->rest : NULL);
}

void algorithms_report(struct worker *worker)
{
    struct algorithms *own = &worker->algorithms;
    call_both(worker, own->sync->report, own->gvt ? own->gvt->report : NULL);
    own->reported = true;
}

void algorithms_destroy(struct worker *worker)
{
    const struct algorithms *own = &worker->algorithms;
    if (own->sync)
        call_both(worker, own->sync->destroy, own->gvt ? own->gvt->destroy : NULL);
    worker->algorithms = (struct algorithms){0};
}

void algorithms_message(struct worker *worker, uint32_t from, const weft_event *message)
{
    const struct algorithms *own = &worker->algorithms;
    if (own->reported)
        return;
    bool marker = message->tag == MESSAGE_MARKER;
    const struct plugin *caller = marker ? enter_sync(worker) : enter_gvt(worker);
    if (marker && own->sync->marker)
        own->sync->marker(own->sync_instance, from, weft_payload(message), message->size);
    else if (!marker && own->gvt && own->gvt->message)
        own->gvt->message(own->gvt_instance, from, weft_payload(message), message->size);
    enter_plugin(&worker->executor, caller);
}
