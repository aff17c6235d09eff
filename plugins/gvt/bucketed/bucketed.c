/* The adaptive bucketed GVT (Mikida and Kale, "An Adaptive Non-Blocking GVT Algorithm").
 *
 * Virtual time is cut into buckets, and each worker counts what it sends into and receives
 * in each. Once a first reduction shows that all have passed a bucket, a round sums the
 * counts, and the GVT moves over the buckets that all have passed and whose sums agree.
 * Throttling holds back events far past the GVT, where their anti-events can catch them.
 *
 * Invariant: a receipt counts in a round only if the send does. The paper's Algorithm 1
 * lacks this, so that one event's receipt can hide another that is in flight. Here the tag
 * tells whether the sender had already answered, and such a receipt waits for the next
 * round. A sum of zero then means that the local minima cover all that was sent. */
#include "counts.h"
#include "held.h"
#include "offsets.h"
#include "scale.h"
#include "sizing.h"

#include <weft/gvt.h>
#include <weft/toolkit/rounds.h>

enum {
    OVERFULL_EVENTS = 16 * EVENTS_PER_BUCKET, /* an automatic size is then far too large */
    SPARE_BYTES_PER_HELD = 16
};
enum throttle_word { OFF, AUTO };
enum term {
    SHIFT,   /* a bucket is `unit << shift` ticks */
    GROUP,   /* buckets that share a counter */
    RESIDUAL /* passed buckets are incomplete, so the next round needs no first reduction */
};
enum sum { EXECUTED = COUNTERS, URGED, SUMS };

static const weft_option options[] = {
    {"bucket_size", WEFT_TIME, "auto", "1ticks", .words = "auto",
     .help = "the virtual time that one bucket covers"},
    {"throttle", WEFT_INTEGER, "off", "0", .words = "off|auto",
     .help = "holds back remote events that are more than this many buckets past the GVT"},
    {"fanout", WEFT_INTEGER, "4", "1", "4096", .help = "children of each worker in the tree"},
};

struct settings {
    uint64_t unit; /* the bucket size, or 1 if that is automatic */
    uint64_t cutoff;
    uint32_t fanout;
    bool sizes_itself;
    bool throttles_itself;
};

/* The first reduction: all below the sender have passed a bucket since this round. */
struct passed {
    uint32_t type;
    uint32_t unused;
    uint64_t round;
    weft_time least;
};

struct bucketed {
    struct settings settings;
    weft_worker *worker;
    struct scale scale;
    uint8_t tag;
    uint64_t cutoff;
    weft_time gvt;
    uint64_t gvt_bucket;
    int64_t executed; /* since its last answer */
    uint64_t urged;   /* the last round that it needs to be exact */

    weft_wave passing;
    weft_time least_passed;
    bool has_passed;

    weft_rounds rounds;
    struct sizing sizing;
    struct held held;
    struct offsets offsets;
    struct counts counts;

    uint64_t passed_sent;
    uint64_t held_count;
    uint64_t annihilated;
    uint64_t advances;
    struct mean_buckets advanced;
    uint64_t urgent_rounds;
};

/* ---- Buckets ---- */

static weft_time bucket_size(const struct bucketed *self)
{
    return start_of(self->scale, 1, self->tag);
}

/* The start of the bucket that this time is in. */
static weft_time edge_below(const struct bucketed *self, weft_time time)
{
    return time == WEFT_NEVER
               ? time
               : start_of(self->scale, bucket_of(self->scale, time, self->tag), self->tag);
}

static weft_time counter_width(const struct bucketed *self)
{
    weft_time size = bucket_size(self);
    return size * weft_time_min(self->rounds.terms[GROUP], weft_time_max(WEFT_TIME_MAX / size, 1));
}

/* ---- Events ---- */

/* Both ends go by the sender's tag, so they agree on the bucket while its size changes. */
static inline void count(struct bucketed *self, const weft_event *event, int64_t net)
{
    uint64_t bucket = bucket_of(self->scale, event->time, event->tag);
    counts_add(&self->counts, bucket, start_of(self->scale, bucket, event->tag), net);
}

/* An anti-event is never held. If it destroys its twin, that is the twin's receipt. */
static uint32_t send_anti(struct bucketed *self, const weft_event *anti, uint64_t offset)
{
    weft_time gvt_then = offsets_gvt_at(&self->offsets, anti->serial, self->gvt);
    self->offsets.antis[offsets_index(offset)]++;
    mean_buckets_add(&self->offsets.lag,
                     self->gvt_bucket - bucket_of(self->scale, gvt_then, self->tag),
                     bucket_size(self));
    const weft_event *twin = held_annihilate(&self->held, anti);
    count(self, twin ? twin : anti, twin ? -1 : 1);
    self->annihilated += twin != NULL;
    return twin ? WEFT_ANNIHILATE : WEFT_PASS;
}

static uint32_t send(void *instance, weft_event *event)
{
    struct bucketed *self = instance;
    uint8_t tag = event->tag = self->tag;
    uint64_t bucket = bucket_of(self->scale, event->time, tag);
    uint64_t offset = bucket - self->gvt_bucket;
    if (event->flags & WEFT_EVENT_ANTI)
        return send_anti(self, event, offset);
    weft_time start = start_of(self->scale, bucket, tag);
    counts_add(&self->counts, bucket, start, 1);
    offsets_note_event(&self->offsets, offset, event->serial);
    if (offset <= self->cutoff || !held_keep(&self->held, event, start))
        return WEFT_PASS;
    self->held_count++;
    return WEFT_HOLD;
}

/* An old tag may look like the next round's. Its receipt then counts late, which is safe. */
static void receive(void *instance, const weft_event *event)
{
    struct bucketed *self = instance;
    if (((event->tag - self->tag) & ROUND_MASK) != 1) {
        count(self, event, -1);
        return;
    }
    uint64_t bucket = bucket_of(self->scale, event->time, event->tag);
    counts_postpone(&self->counts, bucket, start_of(self->scale, bucket, event->tag));
}

static void rest(void *instance)
{
    held_release(&((struct bucketed *)instance)->held);
}

/* ---- The first reduction: has every worker passed a bucket? ---- */

/* Chooses how many buckets share a counter, so that the counters span this many. It moves
 * by bounded factors, since one round says little of the next. */
static void span_buckets(struct bucketed *self, uint64_t buckets)
{
    int64_t *group = &self->rounds.terms[GROUP];
    int64_t needed = (int64_t)(buckets / (COUNTERS - 1)) + 1;
    *group = weft_time_max(*group / 2, needed / 8 > *group ? *group * 8 : needed);
}

static void take_passed(struct bucketed *self, weft_time least)
{
    self->least_passed = weft_time_min(self->least_passed, least);
    if (!weft_wave_answered(&self->passing))
        return;
    if (self->worker->id == 0) {
        span_buckets(self,
                     bucket_of(self->scale, self->least_passed, self->tag) - self->gvt_bucket);
        weft_rounds_want(&self->rounds);
        return;
    }
    struct passed passed = {WEFT_ROUNDS_TYPES, 0, self->rounds.round, self->least_passed};
    self->passed_sent++;
    weft_wave_up(&self->passing, &passed, sizeof passed);
}

static bool between_rounds(const struct bucketed *self)
{
    return self->rounds.notified == self->rounds.round;
}

static void attempt_gvt(struct bucketed *self)
{
    if (self->has_passed || !between_rounds(self) || self->gvt == WEFT_NEVER)
        return;
    weft_time lvt = weft_local_minimum(self->worker);
    self->has_passed = edge_below(self, lvt) > self->gvt;
    if (self->has_passed)
        take_passed(self, lvt);
}

/* ---- The round: which buckets are complete? ---- */

static void answer(struct bucketed *self)
{
    weft_time base = edge_below(self, self->gvt);
    weft_time width = counter_width(self);
    /* The GVT could not move past these, and so would never release them. */
    if (self->held.earliest < weft_time_add(base, width))
        held_release(&self->held);
    int64_t sums[SUMS] = {[EXECUTED] = self->executed, [URGED] = self->urged >= self->rounds.round};
    counts_sum(&self->counts, base, width, sums);
    self->tag = (uint8_t)((self->tag & ~(unsigned)ROUND_MASK) | (self->rounds.round & ROUND_MASK));
    self->executed = 0;
    weft_rounds_answer(&self->rounds, weft_local_minimum(self->worker), sums);
}

/* The start of the first counter that shows an event in flight. */
static weft_time complete_until(const struct bucketed *self, const int64_t *sums)
{
    weft_time width = counter_width(self);
    weft_time edge = edge_below(self, self->gvt);
    for (unsigned i = 0; i < COUNTERS; i++, edge = weft_time_add(edge, width))
        if (sums[i])
            return edge;
    return WEFT_NEVER;
}

/* Workers that wait for the GVT may never reach an edge, so an urgent round takes the
 * least local minimum itself. That is safe when nothing is in flight in its bucket. */
static weft_time reduced(void *instance, weft_time least, const int64_t *sums)
{
    struct bucketed *self = instance;
    int64_t *terms = self->rounds.terms;
    bool urgent = sums[URGED] > 0;
    weft_time passed = edge_below(self, least);
    weft_time gvt = weft_time_min(urgent ? least : passed, complete_until(self, sums));
    gvt = weft_time_max(gvt, self->gvt);

    self->urgent_rounds += urgent;
    if (gvt != WEFT_NEVER) {
        uint64_t completed = bucket_of(self->scale, gvt, self->tag) - self->gvt_bucket;
        self->advances += gvt > self->gvt;
        if (gvt > self->gvt)
            mean_buckets_add(&self->advanced, completed, bucket_size(self));
        span_buckets(self, 2 * completed);
    }
    terms[RESIDUAL] = passed > gvt;
    if (terms[RESIDUAL])
        weft_rounds_want(&self->rounds);
    if (self->settings.sizes_itself)
        terms[SHIFT] = sizing_review(&self->sizing, shift_of(self->tag), least,
                                     (double)sums[EXECUTED] / self->worker->count, urgent);
    return gvt;
}

static void published(void *instance)
{
    struct bucketed *self = instance;
    const weft_rounds *rounds = &self->rounds;
    if (rounds->gvt > self->gvt) {
        offsets_end_era(&self->offsets, self->gvt);
        held_release(&self->held);
        if (self->settings.throttles_itself)
            self->cutoff = offsets_review(&self->offsets, self->cutoff);
    }
    self->gvt = rounds->gvt;
    self->tag = (uint8_t)(rounds->terms[SHIFT] << ROUND_BITS | (self->tag & ROUND_MASK));
    self->gvt_bucket = bucket_of(self->scale, self->gvt, self->tag);
    self->passing.answers = 0;
    self->least_passed = WEFT_NEVER;
    self->has_passed = rounds->terms[RESIDUAL];
}

static const weft_rounds_rules rules = {.sums = SUMS, .reduced = reduced, .published = published};

/* ---- The plugin ---- */

static void *setup(weft_setup *setup)
{
    const weft_setting *size = weft_get(setup, "bucket_size");
    const weft_setting *throttle = weft_get(setup, "throttle");
    struct settings *settings = weft_setup_alloc(setup, 1, sizeof *settings);
    *settings = (struct settings){
        .unit = size->word < 0 ? (uint64_t)size->integer : 1,
        .cutoff = throttle->word < 0 ? (uint64_t)throttle->integer : NO_CUTOFF,
        .fanout = (uint32_t)weft_get(setup, "fanout")->integer,
        .sizes_itself = size->word >= 0,
        .throttles_itself = throttle->word == AUTO,
    };
    return settings;
}

static void *create(weft_worker *worker, void *shared)
{
    const struct settings *settings = shared;
    bool throttles = settings->throttles_itself || settings->cutoff != NO_CUTOFF;
    struct bucketed *self = weft_alloc(worker, sizeof *self);
    *self = (struct bucketed){
        .settings = *settings,
        .worker = worker,
        .scale = scale_of(settings->unit),
        .cutoff = settings->cutoff,
        .gvt = worker->floor,
        .passing = weft_wave_new(worker, weft_control, settings->fanout),
        .least_passed = WEFT_NEVER,
        .rounds = weft_rounds_new(worker, settings->fanout, &rules, self),
        .sizing = {throttles ? EVENTS_PER_THROTTLED_BUCKET : EVENTS_PER_BUCKET,
                   .began = worker->floor},
        .held = {.worker = worker, .earliest = WEFT_NEVER},
        .counts = {.worker = worker},
    };
    self->gvt_bucket = bucket_of(self->scale, self->gvt, self->tag);
    self->rounds.terms[GROUP] = 1;
    return self;
}

/* An urgent round makes the first reduction that it interrupts stale. */
static void message(void *instance, uint32_t from, const void *data, size_t size)
{
    (void)from, (void)size;
    struct bucketed *self = instance;
    const struct passed *passed = data;
    if (!weft_rounds_take(&self->rounds, data) && passed->round == self->rounds.round &&
        between_rounds(self))
        take_passed(self, passed->least);
}

static void urgent(void *instance)
{
    struct bucketed *self = instance;
    self->urged = self->rounds.round + 1;
    weft_rounds_want(&self->rounds);
}

static bool step(void *instance, uint32_t executed)
{
    struct bucketed *self = instance;
    self->executed += executed;
    if (self->settings.sizes_itself && self->executed > OVERFULL_EVENTS)
        urgent(self);
    if ((int64_t)self->held.bytes * SPARE_BYTES_PER_HELD > self->worker->spare_bytes)
        held_release(&self->held);
    attempt_gvt(self);
    if (weft_rounds_step(&self->rounds))
        answer(self);
    return weft_rounds_busy(&self->rounds);
}

static void report(void *instance)
{
    const struct bucketed *self = instance;
    weft_worker *worker = self->worker;
    weft_rounds_report(&self->rounds);
    weft_stat(worker, "messages_by_type.passed", WEFT_MERGE_SUM, (double)self->passed_sent);
    weft_stat(worker, "urgent_rounds", WEFT_MERGE_SUM, (double)self->urgent_rounds);
    weft_stat(worker, "advances", WEFT_MERGE_SUM, (double)self->advances);
    weft_stat_ratio(worker, "buckets_per_advance", self->advanced.ticks, self->advanced.sizes);
    weft_stat(worker, "bucket_ticks", WEFT_MERGE_MAX, (double)bucket_size(self));
    weft_stat(worker, "held", WEFT_MERGE_SUM, (double)self->held_count);
    weft_stat(worker, "annihilated", WEFT_MERGE_SUM, (double)self->annihilated);
    if (self->settings.throttles_itself)
        weft_stat_item(worker, "cutoffs", worker->id,
                       self->cutoff == NO_CUTOFF ? -1 : (double)self->cutoff);
    offsets_report(&self->offsets, worker);
}

static const weft_gvt bucketed = {
    .setup = setup,
    .create = create,
    .send = send,
    .receive = receive,
    .message = message,
    .step = step,
    .urgent = urgent,
    .rest = rest,
    .report = report,
};

WEFT_PLUGIN = {WEFT_GVT(bucketed), .name = "bucketed",
               .summary = "counts events in buckets of virtual time, and can hold back risky ones",
               WEFT_OPTIONS(options)};
