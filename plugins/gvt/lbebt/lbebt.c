/* LB-EBT (Peng, Qin and Yin, "A Scalable GVT Estimation Algorithm for PDES: Using Lower
 * Bound of Event-Bulk-Time").
 *
 * Each worker cuts its work into numbered bulks, and tags what it sends with the number.
 * One that fills bulk i asks the leaves of the tree to end theirs. Reports climb the
 * tree, ending bulk i wherever it is still open, and the root sends the GVT of round i
 * down. Nobody waits for it, so rounds overlap.
 *
 * Invariant: round i uses each worker's LVT and counts as of its end of bulk i, and no
 * receipt of a later bulk's event. A count of zero for bulk k <= i then means that the
 * LVTs cover all of k's events; otherwise k's MTS does. What later bulks send follows
 * from an event that is covered. */
#include "messages.h"

#include <weft/gvt.h>
#include <weft/toolkit/tree.h>

enum {
    OPEN_ROUNDS = 8, /* past this, a bulk grows rather than ends */
    /* All workers may ask all leaves in one round. With more leaves, the root asks. */
    MOST_LEAVES_ASKED = 64,
    /* For an automatic bulk size. */
    SMALLEST_BULK = 64,
    EVENTS_PER_MESSAGE = 256,
    BULK_PER_ROUND_TRIP = 4,
    SPARE_BYTES_PER_EVENT = 2048
};

static const weft_option options[] = {
    {"bulk_size", WEFT_INTEGER, "auto", "1", .words = "auto",
     .help = "events on one worker that end a bulk and call for a round"},
    {"fanout", WEFT_INTEGER, "4", "1", "4096", .help = "children of each worker in the tree"},
};

struct settings {
    int64_t bulk_size; /* 0 for auto */
    uint32_t fanout;
};

struct round {
    struct report report; /* so far */
    uint32_t children;    /* that have reported */
};

/* When this worker called for a round. */
struct call {
    uint64_t bulk;
    int64_t clock;
    int64_t executed;
};

struct lbebt {
    weft_worker *worker;
    weft_wave wave;
    uint32_t first_leaf;
    bool automatic;
    bool urged;

    /* The bulk in progress. */
    uint64_t bulk;
    int64_t size;
    int64_t began; /* `executed` at its start */
    int64_t executed;
    weft_time mts;
    uint32_t transient[TAGS];
    uint32_t counted[TAGS]; /* the same at the last end of a bulk, without later bulks' */

    /* The last round that has been asked for, reported, and published here. */
    uint64_t asked;
    uint64_t reported;
    uint64_t notified;
    struct round rounds[OPEN_ROUNDS];
    struct call calls[OPEN_ROUNDS];

    /* At the root: by tag, the least MTS of the bulks that still have events in flight. */
    weft_time unsettled[TAGS];
    weft_time gvt;

    uint64_t sent[TYPES];
    uint64_t overlapped;
    uint64_t calls_answered;
    int64_t round_ns;
};

static bool is_root(const struct lbebt *self)
{
    return self->worker->id == 0;
}

static bool is_leaf(const struct lbebt *self)
{
    return self->wave.tree.children == 0;
}

static uint32_t leaves(const struct lbebt *self)
{
    return self->worker->count - self->first_leaf;
}

static struct round *round_of(struct lbebt *self, uint64_t bulk)
{
    return &self->rounds[bulk % OPEN_ROUNDS];
}

static void clear_round(struct round *round)
{
    *round = (struct round){.report = {.type = REPORT, .lvt = WEFT_NEVER, .mts = WEFT_NEVER}};
}

/* ---- Bulks ---- */

/* A bulk outlasts a round's trip several times and pays for its messages, as far as
 * the memory for its uncommitted events allows. */
static int64_t fitting_size(const struct lbebt *self, int64_t events_in_trip)
{
    int64_t asks = leaves(self) <= MOST_LEAVES_ASKED ? leaves(self) : 1;
    int64_t messages = asks + self->wave.tree.children + 1;
    int64_t size =
        weft_time_max(messages * EVENTS_PER_MESSAGE, events_in_trip * BULK_PER_ROUND_TRIP);
    size = weft_time_min(size, self->worker->spare_bytes / SPARE_BYTES_PER_EVENT);
    return weft_time_max(size, SMALLEST_BULK);
}

static void cap_batch(const struct lbebt *self)
{
    int64_t left = self->size - (self->executed - self->began);
    weft_cap(self->worker, (uint32_t)weft_time_min(left > 0 ? left : self->size, WEFT_NO_CAP));
}

static uint32_t send(void *instance, weft_event *event)
{
    struct lbebt *self = instance;
    event->tag = self->bulk % TAGS;
    self->transient[event->tag]++;
    self->mts = weft_time_min(self->mts, event->time);
    return WEFT_PASS;
}

static void receive(void *instance, const weft_event *event)
{
    ((struct lbebt *)instance)->transient[event->tag]--;
}

/* The paper's rules 1 to 3. */
static void merge(struct report *report, weft_time lvt, weft_time mts,
                  const uint32_t *restrict transient)
{
    for (unsigned tag = 0; tag < TAGS; tag++)
        report->transient[tag] += transient[tag];
    report->mts = weft_time_min(report->mts, mts);
    report->lvt = weft_time_min(report->lvt, lvt);
}

/* Others are at most OPEN_ROUNDS bulks ahead, and those tags wait. If a very old event
 * shares one, its receipt is counted late, which is safe. */
static void end_bulk(struct lbebt *self)
{
    for (unsigned age = 0; age < TAGS - OPEN_ROUNDS; age++)
        self->counted[(self->bulk - age) % TAGS] = self->transient[(self->bulk - age) % TAGS];
    merge(&round_of(self, self->bulk)->report, weft_local_minimum(self->worker), self->mts,
          self->counted);
    self->overlapped += self->bulk > self->notified + 1;
    self->bulk++;
    self->mts = WEFT_NEVER;
    self->began = self->executed;
}

/* ---- The first phase: control messages ---- */

static void send_control(struct lbebt *self, uint32_t to, uint64_t bulk)
{
    self->sent[CONTROL]++;
    weft_control(self->worker, to, &(struct notice){CONTROL, bulk, 0}, sizeof(struct notice));
}

static void ask_leaves(struct lbebt *self, uint64_t bulk, uint32_t caller)
{
    for (uint32_t leaf = self->first_leaf; leaf < self->worker->count; leaf++)
        if (leaf != caller)
            send_control(self, leaf, bulk);
}

/* Urgent calls come from many workers at once, so they too go through the root. */
static void call_for_round(struct lbebt *self, bool bulk_is_full)
{
    uint64_t bulk = self->bulk;
    if (bulk <= self->asked)
        return;
    self->asked = bulk;
    self->calls[bulk % OPEN_ROUNDS] = (struct call){bulk, weft_clock(self->worker), self->executed};
    if (is_root(self) || leaves(self) <= (bulk_is_full ? MOST_LEAVES_ASKED : 1))
        ask_leaves(self, bulk, self->worker->id);
    else
        send_control(self, 0, bulk);
}

static void take_control(struct lbebt *self, uint32_t from, uint64_t bulk)
{
    if (bulk <= self->asked)
        return;
    self->asked = bulk;
    if (is_root(self))
        ask_leaves(self, bulk, from);
}

/* ---- The third phase: the GVT ---- */

static void time_calls(struct lbebt *self, uint64_t bulk)
{
    for (uint64_t answered = self->notified + 1; answered <= bulk; answered++) {
        const struct call *call = &self->calls[answered % OPEN_ROUNDS];
        if (call->bulk != answered)
            continue;
        self->calls_answered++;
        self->round_ns += weft_clock(self->worker) - call->clock;
        if (self->automatic)
            self->size = (3 * self->size + fitting_size(self, self->executed - call->executed)) / 4;
    }
}

/* A notice may be overtaken by a later one. */
static void notify(struct lbebt *self, const struct notice *notice)
{
    if (notice->bulk <= self->notified)
        return;
    time_calls(self, notice->bulk);
    self->notified = notice->bulk;
    weft_publish(self->worker, notice->gvt);
    self->sent[NOTIFY] += weft_wave_down(&self->wave, notice, sizeof *notice);
}

/* Equation 8, with the LVT of this round alone. */
static void compute_gvt(struct lbebt *self, const struct report *report)
{
    weft_time *latest = &self->unsettled[report->bulk % TAGS];
    *latest = weft_time_min(*latest, report->mts);
    weft_time least = report->lvt;
    for (unsigned tag = 0; tag < TAGS; tag++) {
        if (report->transient[tag])
            least = weft_time_min(least, self->unsettled[tag]);
        else
            self->unsettled[tag] = WEFT_NEVER;
    }
    self->gvt = weft_time_max(self->gvt, least);
    notify(self, &(struct notice){NOTIFY, report->bulk, self->gvt});
}

/* ---- The second phase: reports ---- */

static void take_report(struct lbebt *self, const struct report *report)
{
    struct round *round = round_of(self, report->bulk);
    merge(&round->report, report->lvt, report->mts, report->transient);
    round->children++;
}

static bool can_report(struct lbebt *self)
{
    uint64_t next = self->reported + 1;
    return is_leaf(self) ? next <= self->asked
                         : round_of(self, next)->children == self->wave.tree.children;
}

/* Rounds are reported in order, so the root has the MTS of every earlier bulk. */
static void report_round(struct lbebt *self)
{
    struct round *round = round_of(self, ++self->reported);
    if (self->bulk == self->reported)
        end_bulk(self);
    round->report.bulk = self->reported;
    if (is_root(self)) {
        compute_gvt(self, &round->report);
    } else {
        self->sent[REPORT]++;
        weft_wave_up(&self->wave, &round->report, sizeof round->report);
    }
    clear_round(round);
}

/* ---- The plugin ---- */

static void *setup(weft_setup *setup)
{
    const weft_setting *bulk_size = weft_get(setup, "bulk_size");
    struct settings *settings = weft_setup_alloc(setup, 1, sizeof *settings);
    settings->bulk_size = bulk_size->word < 0 ? bulk_size->integer : 0;
    settings->fanout = (uint32_t)weft_get(setup, "fanout")->integer;
    return settings;
}

static void *create(weft_worker *worker, void *shared)
{
    const struct settings *settings = shared;
    struct lbebt *self = weft_alloc(worker, sizeof *self);
    *self = (struct lbebt){
        .worker = worker,
        .wave = weft_wave_new(worker, weft_control, settings->fanout),
        .first_leaf = weft_tree_first_leaf(worker->count, settings->fanout),
        .automatic = !settings->bulk_size,
        .bulk = 1,
        .mts = WEFT_NEVER,
    };
    self->size = self->automatic ? fitting_size(self, 0) : settings->bulk_size;
    for (unsigned i = 0; i < OPEN_ROUNDS; i++)
        clear_round(&self->rounds[i]);
    for (unsigned tag = 0; tag < TAGS; tag++)
        self->unsettled[tag] = WEFT_NEVER;
    cap_batch(self);
    return self;
}

static void message(void *instance, uint32_t from, const void *data, size_t size)
{
    (void)size;
    struct lbebt *self = instance;
    uint64_t type = *(const uint64_t *)data;
    if (type == CONTROL)
        take_control(self, from, ((const struct notice *)data)->bulk);
    else if (type == REPORT)
        take_report(self, data);
    else
        notify(self, data);
}

static void urgent(void *instance)
{
    ((struct lbebt *)instance)->urged = true;
}

static bool may_end_bulk(const struct lbebt *self)
{
    return self->bulk <= self->notified + OPEN_ROUNDS;
}

static bool step(void *instance, uint32_t executed)
{
    struct lbebt *self = instance;
    self->executed += executed;
    bool is_full = self->executed - self->began >= self->size;
    if ((is_full || self->urged) && may_end_bulk(self)) {
        self->urged = false;
        call_for_round(self, is_full);
        if (is_full)
            end_bulk(self);
    }
    while (can_report(self))
        report_round(self);
    cap_batch(self);
    return self->urged && may_end_bulk(self);
}

static void report(void *instance)
{
    static const char *const names[TYPES] = {"messages_by_type.control", "messages_by_type.report",
                                             "messages_by_type.notify"};
    const struct lbebt *self = instance;
    weft_worker *worker = self->worker;
    double bulks = (double)(self->bulk - 1);
    for (unsigned type = 0; type < TYPES; type++)
        weft_stat(worker, names[type], WEFT_MERGE_SUM, (double)self->sent[type]);
    weft_stat_ratio(worker, "round_seconds", (double)self->round_ns * 1e-9,
                    (double)self->calls_answered);
    weft_stat_ratio(worker, "overlap", (double)self->overlapped, bulks);
    weft_stat_ratio(worker, "events_per_bulk", (double)self->began, bulks);
    weft_stat_ratio(worker, "bulk_size", (double)self->size, 1);
}

static const weft_gvt lbebt = {
    .setup = setup,
    .create = create,
    .send = send,
    .receive = receive,
    .message = message,
    .step = step,
    .urgent = urgent,
    .report = report,
};

WEFT_PLUGIN = {WEFT_GVT(lbebt), .name = "lbebt",
               .summary = "event bulks call for overlapping rounds of reports up a tree",
               WEFT_OPTIONS(options)};
