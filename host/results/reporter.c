/* Decides when each worker sends its status, and cuts output and totals into reports. */
#include "host/results/reporter.h"

#include "base/clock.h"
#include "host/results/diagnosis.h"
#include "kernel/lp/costs.h"
#include "kernel/worker/lifecycle.h"

enum { STATUS_OUTPUT_BYTES = 256 << 10, SMALLEST_WINDOW = 16 << 10, LARGEST_WINDOW = 4 << 20 };

/* One worker's way to the collector. */
struct outlet {
    _Alignas(2 * CACHE_LINE) int64_t status_due;
    size_t output_bytes; /* sent since its last status */
    size_t unreceipted;  /* sent, with no receipt yet */
    weft_time floor;     /* all its output before this has been sent or is in the backlog */
    weft_time sent_floor;
    struct tape backlog;
};

struct reporter {
    struct sink table;
    const struct engine *engine;
    struct collector *collector;
    const atomic_bool *interrupt;
    struct turn_hook hook;
    float *costs;
    size_t window;          /* in bytes */
    struct outlet *outlets; /* by local worker */
    uint32_t outlet_count;
};

static struct reporter *self_of(struct sink *sink)
{
    return (struct reporter *)sink;
}

static struct outlet *outlet_of(struct sink *sink, const struct worker *worker)
{
    return &self_of(sink)->outlets[worker_id(worker) - spec_of(worker)->first_worker];
}

static void send_record(struct outlet *outlet, struct worker *worker, const weft_event *header,
                        const void *bytes)
{
    worker_send_report(worker, 0, SENT_OUTPUT, header, bytes, header->size);
    outlet->output_bytes += weft_event_bytes(header);
    outlet->unreceipted += weft_event_bytes(header);
}

static void take_output(struct sink *sink, weft_worker *view, const weft_event *key,
                        uint32_t stream, const void *bytes, size_t size)
{
    struct reporter *self = self_of(sink);
    struct worker *worker = worker_of(view);
    struct outlet *outlet = outlet_of(sink, worker);
    weft_event header = *key;
    header.target = stream;
    for (size_t at = 0; at < size; at += header.size) {
        const char *part = (const char *)bytes + at;
        header.size = (uint16_t)(size - at < WEFT_MAX_MESSAGE ? size - at : WEFT_MAX_MESSAGE);
        if (view->id == 0) {
            sorter_add(&self->collector->output, &header, part);
            outlet->output_bytes += weft_event_bytes(&header);
        } else if (outlet->backlog.count || outlet->unreceipted >= self->window) {
            tape_append(&outlet->backlog, worker->executor.pool.abort, &header, part);
        } else {
            send_record(outlet, worker, &header, part);
        }
    }
}

static void send_backlog(const struct reporter *self, struct outlet *outlet, struct worker *worker)
{
    char bytes[WEFT_MAX_MESSAGE];
    while (outlet->backlog.count && outlet->unreceipted < self->window) {
        weft_event header = outlet->backlog.first;
        tape_take(&outlet->backlog, worker->executor.pool.abort, bytes);
        send_record(outlet, worker, &header, bytes);
    }
}

static void send_stat(struct sink *sink, struct worker *worker, const struct plugin_stat *stat)
{
    (void)sink;
    struct stat_report report = stat_report_of(worker, stat);
    worker_send_report(worker, 0, SENT_STAT, NULL, &report,
                       offsetof(struct stat_report, text) + strlen(report.text));
}

static void send_status(struct outlet *outlet, struct worker *worker)
{
    const struct pool *pool = &worker->executor.pool;
    if (!outlet->backlog.count)
        outlet->sent_floor = outlet->floor;
    struct worker_status status = {
        .floor = outlet->sent_floor,
        .local_time = atomic_load_explicit(&worker->progress.local_time, memory_order_relaxed),
        .counts = {.processed = worker->executor.counts.processed,
                   .rolled_back = worker->executor.counts.rolled_back,
                   .remote = worker->traffic.remote,
                   .anti = worker->traffic.anti,
                   .control_messages = worker->traffic.control_messages,
                   .rounds = worker->algorithms.gvt ? worker->pacing.rounds : 0,
                   .idle_ns = worker->pacing.idle_ns},
        .copied_bytes = pool->bytes - pool->large_block_bytes - pool->reusable,
        .free_bytes = budget_spare(pool->budget) + pool->budget->limit / 4,
        .lps = worker->executor.lps.count,
        .output_bytes = worker_id(worker) ? (uint32_t)outlet->output_bytes : 0,
    };
    worker_send_report(worker, 0, SENT_STATUS, NULL, &status, sizeof status);
    outlet->output_bytes = 0;
}

/* A worker reports about 500 times a second, and less often if there are many. It asks for a
 * receipt before its window is full. */
static bool status_is_due(const struct reporter *self, struct outlet *outlet,
                          const struct worker *worker)
{
    int64_t clock = worker->pacing.clock;
    if (clock < outlet->status_due && outlet->output_bytes < STATUS_OUTPUT_BYTES &&
        outlet->output_bytes < self->window / 2 && !(outlet->output_bytes && outlet->backlog.count))
        return false;
    outlet->status_due = clock + 2 * MILLISECOND + spec_of(worker)->all_workers * 50 * MICROSECOND;
    return true;
}

static void send_fragment(void *worker, const struct totals_fragment *fragment, size_t bytes)
{
    worker_send_report(worker, 0, SENT_TOTALS, NULL, fragment, bytes);
}

static void send_cell(void *worker, struct cell_key key, const void *cell, size_t bytes)
{
    struct cell_fragment fragment;
    fragment.key = key;
    memcpy((char *)&fragment + sizeof key, cell, bytes);
    worker_send_report(worker, 0, SENT_CELL, NULL, &fragment, sizeof key + bytes);
}

/* A sample needs only the totals, which are few however large the arrays are. */
static void send_totals(struct worker *worker, bool with_cells)
{
    struct statistics *statistics = &worker->executor.statistics;
    totals_export(&worker->executor.totals, send_fragment, worker);
    totals_clear(&worker->executor.totals);
    statistics_visit_totals(statistics, send_cell, worker);
    statistics_clear_totals(statistics);
    if (!with_cells)
        return;
    statistics_visit_cells(statistics, send_cell, worker);
    statistics_clear_cells(statistics);
}

static bool report(struct sink *sink, struct worker *worker, enum report_point point)
{
    const struct reporter *self = self_of(sink);
    struct outlet *outlet = outlet_of(sink, worker);
    if (outlet->backlog.count)
        send_backlog(self, outlet, worker);
    if (point == REPORT_TURN || point == REPORT_REST)
        outlet->floor = weft_time_min(worker->committed, FINISH_TIME);
    if (point != REPORT_TURN && point != REPORT_BACKLOG)
        send_totals(worker, point != REPORT_REST);
    if (point == REPORT_FINISHED) {
        uint64_t digest = worker_digest(worker);
        worker_send_report(worker, 0, SENT_DIGEST, NULL, &digest, sizeof digest);
        outlet->floor = WEFT_NEVER;
    }
    if (point != REPORT_TURN || status_is_due(self, outlet, worker))
        send_status(outlet, worker);
    return outlet->backlog.count > 0;
}

static void receive(struct sink *sink, struct worker *worker, uint32_t from, uint32_t type,
                    const weft_event *report)
{
    if (type == SENT_RECEIPT) {
        outlet_of(sink, worker)->unreceipted -= *(const uint32_t *)weft_payload(report);
        return;
    }
    if (type == SENT_MEASURE) {
        costs_measure(&worker->executor,
                      *(const bool *)weft_payload(report) ? self_of(sink)->costs : NULL);
        return;
    }
    collector_take(self_of(sink)->collector, from, type, report);
    const struct worker_status *status = weft_payload(report);
    if (type == SENT_STATUS && status->output_bytes)
        worker_send_report(worker, from, SENT_RECEIPT, NULL, &status->output_bytes,
                           sizeof status->output_bytes);
}

static void explain(struct sink *sink, struct error *error)
{
    explain_lack_of_memory(self_of(sink)->engine, error);
}

static bool poll(struct sink *sink, int64_t clock)
{
    const struct reporter *self = self_of(sink);
    /* Relaxed: the request carries no data. */
    bool interrupted = atomic_load_explicit(self->interrupt, memory_order_relaxed);
    if (self->collector)
        monitor_poll(&self->collector->monitor, clock);
    return interrupted || (self->hook.hear && self->hook.hear(self->hook.context, clock));
}

struct sink *reporter_new(struct context *context, const struct engine *engine,
                          struct collector *collector, struct turn_hook hook, float *costs)
{
    uint32_t workers = context->plan->workers;
    struct reporter *self = pool_isolated(&context->pool, 1, sizeof *self);
    int64_t share = context->budget.limit / 32 / workers / context->ranks.count;
    *self = (struct reporter){
        .table = {.output = take_output,
                  .stat = send_stat,
                  .report = report,
                  .receive = receive,
                  .poll = poll,
                  .explain = explain},
        .engine = engine,
        .collector = collector,
        .interrupt = context->interrupt,
        .hook = hook,
        .costs = costs,
        .window = (size_t)weft_time_max(weft_time_min(share, LARGEST_WINDOW), SMALLEST_WINDOW),
        .outlets = pool_isolated(&context->pool, workers, sizeof(struct outlet)),
        .outlet_count = workers,
    };
    const char *folder = files_temporary_folder(context);
    for (uint32_t i = 0; i < self->outlet_count; i++)
        self->outlets[i].backlog.folder = folder;
    return &self->table;
}

void reporter_begin_plan(struct sink *sink, const struct spec *spec, bool first)
{
    struct reporter *self = self_of(sink);
    weft_time floor = first ? INIT_TIME : spec->start;
    for (uint32_t i = 0; i < self->outlet_count; i++)
        self->outlets[i] = (struct outlet){
            .floor = floor, .sent_floor = floor, .backlog = self->outlets[i].backlog};
}

void reporter_close(struct sink *sink)
{
    for (uint32_t i = 0; sink && i < self_of(sink)->outlet_count; i++)
        tape_close(&self_of(sink)->outlets[i].backlog);
}
