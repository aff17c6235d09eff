/* Each thread reads through the file, and imports what belongs to the workers that it serves.
 * So nothing is held twice or sent on, and each thread is the first to touch its memory. */
#include "host/checkpoint/load.h"

#include "kernel/lp/execute.h"
#include "kernel/lp/image.h"
#include "kernel/lp/records.h"
#include "kernel/worker/lifecycle.h"

struct loader {
    const struct checkpoint *checkpoint;
    struct thread *thread;
    const weft_graph *graph;
    struct cursor cursor;
    /* Of the LPs read, whatever their owner. */
    uint64_t lps;
    uint64_t id_hashes;
};

static void require(const struct loader *loader, bool sound)
{
    require_sound(loader->checkpoint, loader->thread->abort, sound);
}

static void take(struct loader *loader, void *item, size_t size)
{
    require(loader, cursor_take(&loader->cursor, item, size));
}

/* NULL if another thread serves the LP. */
static struct worker *owner_of(const struct loader *loader, weft_id lp)
{
    struct thread *thread = loader->thread;
    require(loader, lp < loader->graph->lps);
    uint32_t index = loader->graph->owner[lp] - worker_id(thread->workers);
    return index < thread->worker_count ? thread_serve(thread, &thread->workers[index]) : NULL;
}

/* With `executor` NULL, it passes over them. */
static void load_slots(struct loader *loader, struct executor *executor, const struct saved_lp *lp)
{
    for (uint32_t i = 0; i < lp->slots; i++) {
        struct saved_slot saved;
        take(loader, &saved, sizeof saved);
        bool block = saved.use == SLOT_BLOCK;
        require(loader, block ? saved.size <= cursor_left(&loader->cursor)
                              : saved.use <= SLOT_TIMER && saved.size <= lp->slots);
        struct slot_image image = {(enum slot_use)saved.use, saved.generation, saved.size};
        void *data = executor ? slot_import(executor, lp->id, i, &image) : NULL;
        take(loader, data, block ? saved.size : 0);
    }
}

static void migrate_lp(struct loader *loader, struct executor *executor, const struct saved_lp *lp)
{
    uint32_t version = loader->checkpoint->run.state_version;
    void *old = pool_alloc(&executor->pool, lp->state_size);
    take(loader, old, lp->state_size);
    load_slots(loader, executor, lp);
    if (!execute_migrate(executor, lp->id, version, old, lp->state_size))
        refuse_resume(loader->checkpoint, loader->thread->abort,
                      "the model cannot migrate LP %u from state version %u", lp->id, version);
    pool_free(&executor->pool, old, lp->state_size);
}

static void load_lp(struct loader *loader)
{
    const struct saved_run *run = &loader->checkpoint->run;
    struct saved_lp lp;
    take(loader, &lp, sizeof lp);
    require(loader, lp.free_slot <= lp.slots && lp.last_event >= -1 && lp.last_event < run->time &&
                        lp.state_size <= WEFT_MAX_STATE &&
                        lp.slots <= cursor_left(&loader->cursor) / sizeof(struct saved_slot));
    loader->lps++;
    loader->id_hashes += hash_number(0, lp.id);
    struct worker *worker = owner_of(loader, lp.id);
    if (!worker) {
        take(loader, NULL, lp.state_size);
        load_slots(loader, NULL, &lp);
        return;
    }
    struct executor *executor = &worker->executor;
    /* With the old stream mixed in, a branch never repeats the start of another run. */
    uint64_t seed = executor->spec->model.seed;
    if (loader->checkpoint->branch && seed != loader->checkpoint->seed)
        lp.rng = weft_rng_seeded(hash_number(seed, weft_random(&lp.rng)), lp.id);
    void *state = lp_import(executor, &(struct lp_image){.id = lp.id,
                                                         .last_event = lp.last_event,
                                                         .rng = lp.rng,
                                                         .digest = lp.digest,
                                                         .next_sequence = lp.next_sequence,
                                                         .slots = lp.slots,
                                                         .free_slot = lp.free_slot});
    if (run->state_version != model_of(executor)->state_version) {
        migrate_lp(loader, executor, &lp);
        return;
    }
    size_t state_size = state_size_of(&executor->spec->model, lp.id);
    if (lp.state_size != state_size)
        refuse_resume(loader->checkpoint, loader->thread->abort,
                      "LP %u had %u bytes of state and now has %zu, though the model's state "
                      "version is the same",
                      lp.id, lp.state_size, state_size);
    take(loader, state, state_size);
    load_slots(loader, executor, &lp);
}

static void load_events(struct loader *loader)
{
    weft_event event[WEFT_MAX_EVENT_BYTES / sizeof(weft_event) + 1];
    while (cursor_left(&loader->cursor)) {
        take(loader, event, sizeof *event);
        bool timer = event->flags == WEFT_EVENT_TIMER && event->size >= sizeof(weft_timer);
        require(loader, event->time >= loader->checkpoint->run.time &&
                            event->time <= WEFT_TIME_MAX && (!event->flags || timer) &&
                            weft_event_bytes(event) <= WEFT_MAX_EVENT_BYTES);
        struct worker *worker = owner_of(loader, event->target);
        take(loader, worker ? event + 1 : NULL, round_up(event->size, 8));
        event->serial = 1; /* 0 is for the kernel's own stragglers */
        if (worker)
            worker_import_event(worker, event);
    }
}

void load_checkpoint(struct thread *thread, void *checkpoint)
{
    struct loader loader = {
        .checkpoint = checkpoint, .thread = thread, .graph = spec_of(thread->workers)->graph};
    cursor_open(&loader.cursor, loader.checkpoint->file,
                (uint64_t)loader.checkpoint->status.st_size);
    for (struct section_head head = {.type = SECTION_RUN}; head.type != SECTION_END;) {
        require(&loader, cursor_next_section(&loader.cursor, &head));
        while (head.type == SECTION_LPS && cursor_left(&loader.cursor))
            load_lp(&loader);
        if (head.type == SECTION_EVENTS)
            load_events(&loader);
    }
    /* Each LP was there once. */
    for (weft_id lp = 0; lp < loader.graph->lps; lp++)
        loader.id_hashes -= hash_number(0, lp);
    require(&loader, loader.lps == loader.graph->lps && loader.id_hashes == 0);
}
