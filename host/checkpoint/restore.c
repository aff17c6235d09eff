#include "host/checkpoint/restore.h"

#include "host/checkpoint/leaves.h"
#include "host/checkpoint/reader.h"
#include "host/results/ledger.h"
#include "kernel/lp/blocks.h"
#include "kernel/lp/execute.h"
#include "kernel/lp/records.h"
#include "kernel/worker/worker.h"

WEFT_PRINTF(3, 4)
static _Noreturn void refuse(const struct engine *engine, struct escape *escape, const char *format,
                             ...)
{
    char prefix[256];
    snprintf(prefix, sizeof prefix, "cannot resume %s", engine->resumed->path);
    va_list args;
    va_start(args, format);
    error_set(&escape->error, WEFT_BAD_INPUT, prefix, format, args);
    va_end(args);
    longjmp(*escape->to, 1);
}

/* The checksums have passed, so this catches only a file that Weft did not write. */
static const void *expect(const struct engine *engine, struct escape *escape, const void *item)
{
    if (!item)
        refuse(engine, escape, "it is damaged: its parts do not fit together");
    return item;
}

/* ---- Settings ---- */

static void compare_leaves(struct engine *engine)
{
    struct leaves leaves;
    struct error *error = &engine->escape.error;
    leaves_to_save(&leaves, engine->plan, error);
    for (size_t i = 0; i < leaves.count; i++) {
        const struct leaf *leaf = &leaves.items[i];
        const char *saved = checkpoint_setting(engine->resumed, leaf->key);
        /* An option that the model has gained since may stay at its default. */
        if (leaf->binding && (saved ? strcmp(saved, leaf->text) != 0 : leaf->given))
            bad_input(error, "cannot resume %s: %s has changed, from %s to %s",
                      engine->resumed->path, leaf->key, saved ? saved : "no value", leaf->text);
    }
    leaves_free(&leaves);
    if (error->status != WEFT_OK)
        longjmp(*engine->escape.to, 1);
}

void restore_settings(struct engine *engine)
{
    const struct saved_run *run = engine->resumed->run;
    const weft_model *model = engine->model;
    const char *name = engine->plan->model->descriptor.name;
    struct escape *escape = &engine->escape;
    if (strcmp(name, engine->resumed->model) != 0)
        refuse(engine, escape, "it is a run of the model %s, not %s", engine->resumed->model, name);
    if (run->state_version > model->state_version ||
        (run->state_version < model->state_version && !model->migrate))
        refuse(engine, escape,
               "it has state version %u of %s, and the plugin has state version %u and cannot "
               "migrate from that",
               run->state_version, name, model->state_version);
    if (run->ticks_per_unit != model->ticks_per_unit)
        refuse(engine, escape, "%s has changed the length of its ticks", name);
    compare_leaves(engine);
    if (engine->plan->end_time < run->time)
        refuse(engine, escape, "it was saved at time %.15g, which is after end_time, %.15g",
               in_units(engine, run->time), in_units(engine, engine->plan->end_time));
    engine->start = run->time;
    engine->run_ns = run->run_ns;
}

/* ---- The run as a whole ---- */

static void compare_inputs(struct engine *engine)
{
    struct escape *escape = &engine->escape;
    const struct input_file *inputs = (const void *)engine->inputs.data;
    size_t count = engine->inputs.used / sizeof *inputs;
    size_t i = 0;
    for (struct cursor at = {0}; next_section(engine->resumed, SECTION_INPUT, &at); i++) {
        const uint64_t *hash = expect(engine, escape, take_item(&at, sizeof *hash));
        const char *path = expect(engine, escape, take_text(&at));
        if (i == count)
            refuse(engine, escape, "the input file %s is no longer read", path);
        if (inputs[i].hash != *hash)
            refuse(engine, escape, "the input file %s has changed", inputs[i].path);
    }
    if (i < count)
        refuse(engine, escape, "the saved run did not read the input file %s", inputs[i].path);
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
static void restore_streams(struct engine *engine)
{
    struct escape *escape = &engine->escape;
    struct stream *streams = engine->ledger->output.streams;
    for (struct cursor at = {0}; next_section(engine->resumed, SECTION_STREAM, &at);) {
        const struct saved_stream *saved = expect(engine, escape, take_item(&at, sizeof *saved));
        const char *name = expect(engine, escape, take_text(&at));
        uint32_t index = find_declared(&engine->streams, name);
        if (index < engine->streams.count)
            streams[index] =
                (struct stream){NULL, saved->length, saved->hash, true, saved->tail_hash};
        else if (strcmp(name, "trace") != 0)
            refuse(engine, escape, "the saved run wrote its output \"%s\", and this one does not",
                   name);
    }
    for (uint32_t i = 0; i < engine->streams.count; i++)
        if (!streams[i].resumed && i + 1 != engine->trace_stream)
            refuse(engine, escape, "the saved run did not write the output \"%s\"",
                   engine->streams.items[i].name);
}

static const struct saved_lp *take_lp(struct engine *engine, struct cursor *at)
{
    struct escape *escape = &engine->escape;
    const struct saved_lp *lp = expect(engine, escape, take_item(at, sizeof *lp));
    expect(engine, escape, take_item(at, lp->state_size));
    bool sound = lp->id < engine->graph.lps && lp->free_slot <= lp->slots && lp->last_event >= -1 &&
                 lp->last_event < engine->start;
    for (uint32_t i = 0; i < lp->slots; i++) {
        const struct saved_slot *slot = expect(engine, escape, take_item(at, sizeof *slot));
        if (slot->use == SLOT_BLOCK)
            expect(engine, escape, take_item(at, slot->size));
        else
            sound &= slot->use <= SLOT_TIMER && slot->size <= lp->slots;
    }
    return expect(engine, escape, sound ? lp : NULL);
}

void restore_run(struct engine *engine)
{
    const struct saved_run *run = engine->resumed->run;
    compare_inputs(engine);
    if (run->lps != engine->graph.lps)
        refuse(engine, &engine->escape, "it has %u LPs, and the model now has %u", run->lps,
               engine->graph.lps);
    engine->saved_lps = pool_zeroed(&engine->pool, run->lps, sizeof(struct saved_lp *));
    for (struct cursor at = {0}; next_section(engine->resumed, SECTION_LPS, &at);)
        while (at.at != at.end) {
            const struct saved_lp *lp = take_lp(engine, &at);
            engine->saved_lps[lp->id] = lp;
        }
    if (!engine->ledger)
        return;
    restore_streams(engine);
    engine->ledger->all = (struct tally){.processed = run->processed,
                                         .rolled_back = run->rolled_back,
                                         .remote = run->remote,
                                         .anti = run->anti};
}

/* ---- A worker's part ---- */

static void restore_totals(struct worker *worker)
{
    const struct engine *engine = worker->engine;
    for (struct cursor at = {0}; next_section(engine->resumed, SECTION_TOTAL, &at);) {
        const char *name = expect(engine, &worker->escape, take_text(&at));
        struct piece piece = {0};
        size_t bytes = (size_t)(at.end - at.at);
        memcpy(&piece, at.at, bytes < sizeof piece ? bytes : sizeof piece);
        piece.index = find_declared(
            piece.row == PIECE_COUNTER ? &engine->counters : &engine->histograms, name);
        if (!totals_import(&worker->totals, &piece, bytes))
            refuse(engine, &worker->escape, "the model no longer has the result \"%s\"", name);
    }
}

/* restore_run has checked that all of this is there. */
static void restore_blocks(struct worker *worker, const struct saved_lp *lp)
{
    const unsigned char *at = (const unsigned char *)(lp + 1) + round_up(lp->state_size, 8);
    struct store *store = pool_alloc_block(&worker->pool, store_bytes(lp->slots));
    *store = (struct store){.count = lp->slots, .capacity = lp->slots, .free = lp->free_slot};
    for (uint32_t i = 0; i < lp->slots; i++) {
        const struct saved_slot *saved = (const void *)at;
        at += sizeof *saved;
        store->slots[i] = (struct slot){.size = saved->size,
                                        .generation = saved->generation % GENERATIONS,
                                        .use = saved->use % 4};
        if (saved->use == SLOT_BLOCK) {
            store->slots[i].data =
                memcpy(pool_alloc_block(&worker->pool, saved->size), at, saved->size);
            at += round_up(saved->size, 8);
        }
    }
    worker->engine->stores[lp->id] = store;
    worker->has_stores = true;
}

static void restore_lp(struct worker *worker, weft_id id)
{
    const struct engine *engine = worker->engine;
    const struct saved_lp *lp = expect(engine, &worker->escape, engine->saved_lps[id]);
    struct record *record = record_of(worker, id);
    record->head.last = lp->last_event;
    record->head.next = lp->next_sequence;
    record->rng = lp->rng;
    record->digest = lp->digest;
    if (lp->slots)
        restore_blocks(worker, lp);
    uint32_t version = engine->resumed->run->state_version;
    if (version != engine->model->state_version) {
        if (!execute_migrate(worker, id, version, lp + 1, lp->state_size))
            refuse(engine, &worker->escape, "the model cannot migrate LP %u from state version %u",
                   id, version);
    } else if (lp->state_size != state_size_of(engine, id)) {
        refuse(engine, &worker->escape,
               "LP %u had %u bytes of state and now has %zu, though the model's state version is "
               "the same",
               id, lp->state_size, state_size_of(engine, id));
    } else {
        memcpy(record + 1, lp + 1, lp->state_size);
    }
}

static void restore_events(struct worker *worker, struct cursor at)
{
    const struct engine *engine = worker->engine;
    while (at.at != at.end) {
        const weft_event *event = expect(engine, &worker->escape, take_item(&at, sizeof *event));
        bool timer = event->flags == WEFT_EVENT_TIMER && event->size >= sizeof(weft_timer);
        bool sound = take_item(&at, event->size) && event->target < engine->graph.lps &&
                     event->time >= engine->start && event->time <= WEFT_TIME_MAX &&
                     (!event->flags || timer);
        expect(engine, &worker->escape, sound ? event : NULL);
        if (is_local(engine, worker->view.owner[event->target]))
            worker_load(worker, event);
    }
}

void restore_worker(struct worker *worker)
{
    const struct engine *engine = worker->engine;
    if (worker->view.id == 0)
        restore_totals(worker);
    for (uint32_t i = 0; i < worker->lp_count; i++)
        restore_lp(worker, worker->lps[i]);
    /* A process's workers share the reading, and pass each event to its owner. */
    uint32_t turn = 0;
    for (struct cursor at = {0}; next_section(engine->resumed, SECTION_EVENTS, &at); turn++)
        if (engine->first_worker + turn % engine->local_workers == worker->view.id)
            restore_events(worker, at);
}
