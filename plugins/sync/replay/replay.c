/* Finds a model's mistakes. One worker runs each event, undoes it, runs and undoes it again,
 * and compares the two executions before it runs the event for good. A model that keeps all
 * that it remembers in its state, blocks and random stream does the same each time.
 *
 * Padding in state and payloads holds whatever was on the stack, so bytes that differ prove
 * nothing: they are only reported, as `suspect`. What fails the run is a difference in whom
 * the event sends to, when and what kind, or a deed that no correct model does.
 *
 * An error starts with its cause: static, malloc, rand, clock or memory. */
#include "calls.h"

#include <stdio.h>
#include <weft/random.h>
#include <weft/toolkit/calendar.h>

enum {
    TEXT_BYTES = 200,
    /* A table that is filled on first use changes in fewer events than this. */
    STATIC_CHANGES = 8,
    /* After so many words, large statics are looked at only when executions differ. */
    WATCHED_WORDS = 1 << 28,
    POINTER_SEARCHES = 1024,
    SCRIPTED_TRIALS = 16,
    SCRUBBED_BYTES = 1024
};

struct text {
    char is[TEXT_BYTES];
};

struct bytes {
    unsigned char *data;
    size_t size;
    size_t room;
};

/* What one execution left. */
struct outcome {
    struct bytes record;
    struct bytes sends;
};

struct replay {
    weft_worker *worker;
    weft_calendar *calendar;
    int64_t ticks_per_unit;
    struct image image;
    struct imports imports;
    struct calls calls;
    struct bytes saved;
    struct outcome first, second;
    uint64_t events;
    uint64_t executions;
    weft_time milestones[64]; /* item i is the time of event number 2^i */
    bool started;
    uint64_t words_left; /* to watch */
    uint32_t static_changes;
    struct text static_change; /* the first */
    struct text suspect;
};

static void *setup(weft_setup *setup)
{
    struct replay *self = weft_setup_alloc(setup, 1, sizeof *self);
    if (!image_open(&self->image, setup))
        return weft_refuse(setup, "cannot find %s in memory", setup->model_path);
    self->ticks_per_unit = setup->ticks_per_unit;
    self->imports = calls_divert(&self->image);
    self->words_left = WATCHED_WORDS;
    image_changed(&self->image);
    return self;
}

/* Up to about a year, and another for each execution. */
static void shift_clocks(struct replay *self)
{
    self->calls.shift = (int64_t)(weft_mix(++self->executions) >> 9);
}

static void *create(weft_worker *worker, void *shared)
{
    struct replay *self = shared;
    self->worker = worker;
    self->calendar = weft_calendar_new(worker);
    calls_listen(&self->calls);
    shift_clocks(self);
    return self;
}

static void destroy(void *self)
{
    calls_close(&((struct replay *)self)->calls);
}

/* ---- Evidence ---- */

static struct text place_of(const struct replay *self, const weft_event *event)
{
    struct text text;
    snprintf(text.is, sizeof text.is, "LP %u at time %.15g (%lld ticks), event kind %u",
             event->target, (double)event->time / (double)self->ticks_per_unit,
             (long long)event->time, event->kind);
    return text;
}

/* Gives "changes ...", or "" if no static variable has changed. */
static struct text changed_static(struct replay *self)
{
    struct text text = {""};
    const void *byte = image_changed(&self->image);
    if (!byte)
        return text;
    char name[64];
    image_name(&self->image, byte, name, sizeof name);
    /* The counters of a build for coverage or profiling would hide all else. */
    if (strncmp(name, "__gcov", 6) == 0 || strncmp(name, "__llvm", 6) == 0)
        self->image.words = 0;
    else if (*name)
        snprintf(text.is, sizeof text.is, "changes the static variable `%.*s`",
                 (int)strcspn(name, "."), name);
    else
        snprintf(text.is, sizeof text.is, "changes a static variable");
    return text;
}

static void note_static(struct replay *self, const char *place, const char *change)
{
    if (*change && !self->static_changes++)
        snprintf(self->static_change.is, TEXT_BYTES, "%.98s: it %.94s", place, change);
}

static _Noreturn void blame_static(struct replay *self, const char *deed)
{
    weft_abort(self->worker,
               "static: %s, which no rollback restores and all workers share; keep it in the "
               "LP's state",
               deed);
}

static _Noreturn void blame_malloc(struct replay *self, const weft_event *event, const char *deed)
{
    weft_abort(self->worker,
               "malloc: %s: %s, which no rollback restores; use the LP's state or weft_block_new",
               place_of(self, event).is, deed);
}

static void check_generator(struct replay *self, const char *place)
{
    if (self->calls.generator)
        weft_abort(self->worker,
                   "rand: %s: it calls %s(), whose sequence all LPs share and no rollback "
                   "restores; draw from lp->rng",
                   place, self->calls.generator);
}

/* ---- Executions ---- */

static void keep_bytes(weft_worker *worker, struct bytes *bytes, const void *from, size_t size)
{
    if (size >= bytes->room) {
        weft_dealloc(worker, bytes->data, bytes->room);
        bytes->room = 2 * size + 16;
        bytes->data = weft_alloc(worker, bytes->room);
    }
    memcpy(bytes->data, from, size);
    bytes->size = size;
}

/* Both executions then find the same bytes in most padding. */
__attribute__((noinline)) static void scrub_stack(void)
{
    unsigned char stack[SCRUBBED_BYTES];
    explicit_bzero(stack, sizeof stack);
}

static void run_and_undo(struct replay *self, const weft_event *event, struct outcome *outcome)
{
    weft_worker *worker = self->worker;
    size_t kept = self->calls.kept_count;
    weft_trail *trail = NULL;
    scrub_stack();
    weft_sends sends = weft_speculate(worker, event, &trail);
    if (self->calls.generator)
        check_generator(self, place_of(self, event).is);
    /* Running it again might free the same memory twice. */
    if (self->calls.kept_count != kept)
        blame_malloc(self, event, "it keeps memory from malloc between events");
    keep_bytes(worker, &outcome->record, weft_record_of(worker, event->target), self->saved.size);
    keep_bytes(worker, &outcome->sends, sends.begin,
               (size_t)((const char *)sends.end - (const char *)sends.begin));
    weft_undo(worker, event->target, self->saved.data, trail);
}

enum likeness { SAME, OTHER_BYTES, OTHER_DEEDS };

static enum likeness compare(const struct outcome *first, const struct outcome *second)
{
    if (first->sends.size != second->sends.size ||
        memcmp(first->record.data, second->record.data, sizeof(weft_record)) != 0)
        return OTHER_DEEDS;
    bool same = memcmp(first->record.data, second->record.data, first->record.size) == 0;
    for (size_t at = 0; at < first->sends.size;) {
        const weft_event *a = (const void *)(first->sends.data + at);
        const weft_event *b = (const void *)(second->sends.data + at);
        if (a->time != b->time || a->target != b->target || a->kind != b->kind ||
            a->size != b->size || a->flags != b->flags)
            return OTHER_DEEDS;
        same = same && memcmp(weft_payload(a), weft_payload(b), a->size) == 0;
        at += weft_event_bytes(a);
    }
    return same ? SAME : OTHER_BYTES;
}

/* Reading a clock may be harmless. It is to blame if equal readings give equal executions. */
static bool clock_explains(struct replay *self, const weft_event *event)
{
    if (!self->calls.clock)
        return false;
    for (int trial = 0; trial < SCRIPTED_TRIALS; trial++) {
        self->calls.scripted = 1;
        run_and_undo(self, event, trial ? &self->second : &self->first);
        if (trial && compare(&self->first, &self->second) == OTHER_DEEDS)
            return false;
    }
    return true;
}

static _Noreturn void blame_difference(struct replay *self, const weft_event *event,
                                       const char *change)
{
    struct text place = place_of(self, event);
    char deed[3 * TEXT_BYTES];
    snprintf(deed, sizeof deed, "%s: it acts differently when it is undone and run again",
             place.is);
    if (*change) {
        snprintf(deed + strlen(deed), TEXT_BYTES + 16, ", and %s", change);
        blame_static(self, deed);
    }
    if (clock_explains(self, event))
        weft_abort(self->worker, "clock: %s, as it reads the wall clock with %s(); use lp->now",
                   deed, self->calls.clock);
    if (self->imports.allocator)
        blame_malloc(self, event,
                     "it acts differently when it is undone and run again, and the model has "
                     "memory from malloc");
    weft_abort(self->worker,
               "memory: %s, so it depends on something outside its state and blocks: shared data "
               "that it changes, a block written without weft_block_write, a thread's or another "
               "library's variable, or a value that was never set",
               deed);
}

static void examine(struct replay *self, const weft_event *event)
{
    const weft_record *record = weft_record_of(self->worker, event->target);
    keep_bytes(self->worker, &self->saved, record, weft_record_bytes(record));
    if (self->events <= POINTER_SEARCHES &&
        calls_points_to_kept(&self->calls, record, self->saved.size))
        blame_malloc(self, event, "its state points to memory from malloc");

    bool watching = self->words_left > self->image.words;
    self->words_left -= watching ? self->image.words : 0;
    self->calls.clock = NULL;
    run_and_undo(self, event, &self->first);
    /* Looking between the executions also catches a change that the second takes back. */
    struct text change = {""};
    if (watching)
        change = changed_static(self);
    shift_clocks(self);
    run_and_undo(self, event, &self->second);
    enum likeness likeness = compare(&self->first, &self->second);
    if (likeness == OTHER_DEEDS)
        blame_difference(self, event, *change.is ? change.is : changed_static(self).is);
    if (likeness == OTHER_BYTES && !*self->suspect.is)
        self->suspect = place_of(self, event);
    if (*change.is)
        note_static(self, place_of(self, event).is, change.is);
    if (self->static_changes >= STATIC_CHANGES)
        blame_static(self, self->static_change.is);
}

/* ---- The protocol ---- */

static void receive(void *self, const weft_event *event)
{
    weft_calendar_push(((struct replay *)self)->calendar, event);
}

static weft_time minimum(void *self)
{
    return weft_calendar_minimum(((struct replay *)self)->calendar);
}

static void run_next(struct replay *self, const weft_event *event)
{
    self->events++;
    if (!(self->events & (self->events - 1)))
        self->milestones[__builtin_ctzll(self->events)] = event->time;
    examine(self, event);
    weft_sends sends = weft_execute(self->worker, event);
    for (const weft_event *sent = sends.begin; sent != sends.end; sent = weft_event_next(sent))
        receive(self, sent);
}

static bool step(void *instance, uint32_t budget)
{
    struct replay *self = instance;
    calls_listen(&self->calls);
    if (!self->started) {
        self->started = true;
        check_generator(self, "in init");
        note_static(self, "in init", changed_static(self).is);
    }
    uint32_t executed = 0;
    for (; executed < budget; executed++) {
        const weft_event *event = weft_calendar_take(self->calendar, self->worker->horizon);
        if (!event)
            break;
        run_next(self, event);
    }
    weft_publish(self->worker, minimum(self));
    return executed > 0;
}

static void pending(void *self, weft_visit *visit, void *context)
{
    weft_calendar_visit(((struct replay *)self)->calendar, visit, context);
}

static void discard(void *instance, weft_test *is_dead, void *context)
{
    weft_calendar_discard(((struct replay *)instance)->calendar, is_dead, context);
}

static void report_text(weft_worker *worker, const char *name, const char *text)
{
    if (text && *text)
        weft_stat_text(worker, name, text);
}

static void report(void *instance)
{
    struct replay *self = instance;
    weft_worker *worker = self->worker;
    check_generator(self, "in finish");
    note_static(self, "by the end of the run", changed_static(self).is);
    for (uint32_t i = 0; i < 64 && self->events >> i; i++)
        weft_stat_item(worker, "milestones", i, (double)self->milestones[i]);
    report_text(worker, "suspect", self->suspect.is);
    report_text(worker, "static", self->static_change.is);
    report_text(worker, "clock", self->imports.clock);
    report_text(worker, "allocator", self->imports.allocator);
}

static const weft_sync replay = {
    .setup = setup,
    .create = create,
    .receive = receive,
    .step = step,
    .minimum = minimum,
    .pending = pending,
    .report = report,
    .destroy = destroy,
    .discard = discard,
};

WEFT_PLUGIN = {WEFT_SYNC(replay), .name = "replay",
               .summary = "finds a model's mistakes: runs, undoes and runs each event again",
               .needs = WEFT_NEEDS_ONE_WORKER};
