/* Checks that a checkpoint fits the run, and imports its LPs and events. */
#include "host/checkpoint/restore.h"

#include "host/checkpoint/saved_settings.h"
#include "kernel/lp/execute.h"
#include "kernel/lp/image.h"
#include "kernel/lp/records.h"
#include "kernel/worker/lifecycle.h"

WEFT_PRINTF(3, 4)
static _Noreturn void refuse(const struct restoring *self, struct abort_context *abort,
                             const char *format, ...)
{
    char prefix[256];
    snprintf(prefix, sizeof prefix, "cannot resume %s", self->checkpoint->path);
    va_list args;
    va_start(args, format);
    error_set(&abort->error, WEFT_BAD_INPUT, prefix, format, args);
    va_end(args);
    abort_now(abort);
}

/* The checksums have passed, so this catches only a file that Weft did not write. */
static const void *expect(const struct restoring *self, struct abort_context *abort,
                          const void *item)
{
    if (!item)
        refuse(self, abort, "it is damaged: its parts do not fit together");
    return item;
}

/* ---- Settings ---- */

static void compare_settings(struct restoring *self)
{
    struct context *context = self->context;
    struct saved_settings settings;
    struct error *error = &context->abort.error;
    saved_settings_list(&settings, context->plan, error);
    for (size_t i = 0; i < settings.count; i++) {
        const struct saved_setting *item = &settings.items[i];
        const char *saved = checkpoint_setting(self->checkpoint, item->key);
        /* An option that the model has gained since may stay at its default. */
        if (item->binding && (saved ? strcmp(saved, item->text) != 0 : item->given))
            bad_input(error, "cannot resume %s: %s has changed, from %s to %s",
                      self->checkpoint->path, item->key, saved ? saved : "no value", item->text);
    }
    saved_settings_free(&settings);
    if (error->status != WEFT_OK)
        abort_now(&context->abort);
}

void restore_settings(struct restoring *self)
{
    struct context *context = self->context;
    const struct saved_run *run = self->checkpoint->run;
    const weft_model *model = &context->plan->model->model;
    const char *name = context->plan->model->descriptor.name;
    struct abort_context *abort = &context->abort;
    if (strcmp(name, self->checkpoint->model) != 0)
        refuse(self, abort, "it is a run of the model %s, not %s", self->checkpoint->model, name);
    if (run->state_version > model->state_version ||
        (run->state_version < model->state_version && !model->migrate))
        refuse(self, abort,
               "it has state version %u of %s, and the plugin has state version %u and cannot "
               "migrate from that",
               run->state_version, name, model->state_version);
    if (run->ticks_per_unit != model->ticks_per_unit)
        refuse(self, abort, "%s has changed the length of its ticks", name);
    compare_settings(self);
    if (context->plan->end_time < run->time)
        refuse(self, abort, "it was saved at time %.15g, which is after end_time, %.15g",
               in_units(context->plan->model, run->time),
               in_units(context->plan->model, context->plan->end_time));
}

/* ---- The run as a whole ---- */

static void compare_inputs(struct restoring *self)
{
    struct context *context = self->context;
    struct abort_context *abort = &context->abort;
    const struct input_file *inputs = (const void *)context->inputs.data;
    size_t count = context->inputs.used / sizeof *inputs;
    size_t i = 0;
    for (struct cursor at = {0}; next_section(self->checkpoint, SECTION_INPUT, &at); i++) {
        const uint64_t *hash = expect(self, abort, take_item(&at, sizeof *hash));
        const char *path = expect(self, abort, take_text(&at));
        if (i == count)
            refuse(self, abort, "the input file %s is no longer read", path);
        if (inputs[i].hash != *hash)
            refuse(self, abort, "the input file %s has changed", inputs[i].path);
    }
    if (i < count)
        refuse(self, abort, "the saved run did not read the input file %s", inputs[i].path);
}

/* Its index, or the count if there is none. */
static uint32_t find_declared(const struct declarations *list, const char *name)
{
    uint32_t index = 0;
    while (index < list->count && strcmp(list->items[index].name, name) != 0)
        index++;
    return index;
}

/* A trace may be started or dropped, since the answer does not cover it. */
static void restore_streams(struct restoring *self, struct collector *collector)
{
    struct context *context = self->context;
    struct abort_context *abort = &context->abort;
    struct stream *streams = collector->output.streams;
    for (struct cursor at = {0}; next_section(self->checkpoint, SECTION_STREAM, &at);) {
        const struct saved_stream *saved = expect(self, abort, take_item(&at, sizeof *saved));
        const char *name = expect(self, abort, take_text(&at));
        uint32_t index = find_declared(&context->model.streams, name);
        if (index < context->model.streams.count)
            streams[index] =
                (struct stream){NULL, saved->length, saved->hash, true, saved->tail_hash};
        else if (strcmp(name, "trace") != 0)
            refuse(self, abort, "the saved run wrote its output \"%s\", and this one does not",
                   name);
    }
    for (uint32_t i = 0; i < context->model.streams.count; i++)
        if (!streams[i].resumed && i + 1 != context->model.trace_stream)
            refuse(self, abort, "the saved run did not write the output \"%s\"",
                   context->model.streams.items[i].name);
}

static const struct saved_lp *take_lp(struct restoring *self, struct cursor *at)
{
    struct context *context = self->context;
    struct abort_context *abort = &context->abort;
    const struct saved_lp *lp = expect(self, abort, take_item(at, sizeof *lp));
    expect(self, abort, take_item(at, lp->state_size));
    bool sound = lp->id < context->model.graph.lps && lp->free_slot <= lp->slots &&
                 lp->last_event >= -1 && lp->last_event < self->checkpoint->run->time;
    for (uint32_t i = 0; i < lp->slots; i++) {
        const struct saved_slot *slot = expect(self, abort, take_item(at, sizeof *slot));
        if (slot->use == SLOT_BLOCK)
            expect(self, abort, take_item(at, slot->size));
        else
            sound &= slot->use <= SLOT_TIMER && slot->size <= lp->slots;
    }
    return expect(self, abort, sound ? lp : NULL);
}

void restore_run(struct restoring *self, struct collector *collector)
{
    struct context *context = self->context;
    const struct saved_run *run = self->checkpoint->run;
    compare_inputs(self);
    if (run->lps != context->model.graph.lps)
        refuse(self, &context->abort, "it has %u LPs, and the model now has %u", run->lps,
               context->model.graph.lps);
    self->lps = pool_zeroed(&context->pool, run->lps, sizeof(struct saved_lp *));
    for (struct cursor at = {0}; next_section(self->checkpoint, SECTION_LPS, &at);)
        while (at.at != at.end) {
            const struct saved_lp *lp = take_lp(self, &at);
            self->lps[lp->id] = lp;
        }
    if (!collector)
        return;
    restore_streams(self, collector);
    collector->counts = (struct run_counts){.processed = run->processed,
                                            .rolled_back = run->rolled_back,
                                            .remote = run->remote,
                                            .anti = run->anti};
}

/* ---- A worker's part ---- */

static void restore_totals(const struct restoring *self, struct worker *worker)
{
    const struct context *context = self->context;
    for (struct cursor at = {0}; next_section(self->checkpoint, SECTION_TOTAL, &at);) {
        const char *name = expect(self, worker->executor.pool.abort, take_text(&at));
        struct totals_fragment fragment = {0};
        size_t bytes = (size_t)(at.end - at.at);
        memcpy(&fragment, at.at, bytes < sizeof fragment ? bytes : sizeof fragment);
        fragment.index =
            find_declared(fragment.row == FRAGMENT_COUNTER ? &context->model.counters
                                                           : &context->model.histograms,
                          name);
        if (!totals_import(&worker->executor.totals, &fragment, bytes))
            refuse(self, worker->executor.pool.abort, "the model no longer has the result \"%s\"",
                   name);
    }
}

/* restore_run has checked that all of this is there. */
static void restore_slots(struct executor *executor, const struct saved_lp *lp)
{
    const unsigned char *at = (const unsigned char *)(lp + 1) + round_up(lp->state_size, 8);
    for (uint32_t i = 0; i < lp->slots; i++) {
        const struct saved_slot *saved = (const void *)at;
        at += sizeof *saved;
        struct slot_image image = {(enum slot_use)saved->use, saved->generation, saved->size};
        void *data = slot_import(executor, lp->id, i, &image);
        if (data) {
            memcpy(data, at, saved->size);
            at += round_up(saved->size, 8);
        }
    }
}

static void restore_lp(const struct restoring *self, struct executor *executor, weft_id id)
{
    struct abort_context *abort = executor->pool.abort;
    const struct saved_lp *lp = expect(self, abort, self->lps[id]);
    void *state = lp_import(executor, &(struct lp_image){.id = id,
                                                         .last_event = lp->last_event,
                                                         .rng = lp->rng,
                                                         .digest = lp->digest,
                                                         .next_sequence = lp->next_sequence,
                                                         .slots = lp->slots,
                                                         .free_slot = lp->free_slot});
    restore_slots(executor, lp);
    uint32_t version = self->checkpoint->run->state_version;
    size_t state_size = state_size_of(&executor->spec->model, id);
    if (version != model_of(executor)->state_version) {
        if (!execute_migrate(executor, id, version, lp + 1, lp->state_size))
            refuse(self, abort, "the model cannot migrate LP %u from state version %u", id,
                   version);
    } else if (lp->state_size != state_size) {
        refuse(self, abort,
               "LP %u had %u bytes of state and now has %zu, though the model's state version is "
               "the same",
               id, lp->state_size, state_size);
    } else {
        memcpy(state, lp + 1, lp->state_size);
    }
}

static void restore_events(const struct restoring *self, struct worker *worker, struct cursor at)
{
    const struct context *context = self->context;
    while (at.at != at.end) {
        const weft_event *event =
            expect(self, worker->executor.pool.abort, take_item(&at, sizeof *event));
        bool timer = event->flags == WEFT_EVENT_TIMER && event->size >= sizeof(weft_timer);
        bool sound = take_item(&at, event->size) && event->target < context->model.graph.lps &&
                     event->time >= self->checkpoint->run->time && event->time <= WEFT_TIME_MAX &&
                     (!event->flags || timer);
        expect(self, worker->executor.pool.abort, sound ? event : NULL);
        if (inbox_of(&worker->segment->inboxes, worker->executor.view.owner[event->target]))
            worker_import_event(worker, event);
    }
}

void restore_worker(struct worker *worker, void *restoring)
{
    const struct restoring *self = restoring;
    const struct spec *spec = spec_of(worker);
    if (worker_id(worker) == 0)
        restore_totals(self, worker);
    for (uint32_t i = 0; i < worker->executor.lps.count; i++)
        restore_lp(self, &worker->executor, worker->executor.lps.ids[i]);
    /* A process's workers share the reading, and pass each event to its owner. */
    uint32_t turn = 0;
    for (struct cursor at = {0}; next_section(self->checkpoint, SECTION_EVENTS, &at); turn++)
        if (spec->first_worker + turn % spec->local_workers == worker_id(worker))
            restore_events(self, worker, at);
}
