/* Decides when each worker sends its status, and cuts output and totals into reports. */
#include "host/results/reporter.h"

#include "base/clock.h"
#include "kernel/worker/lifecycle.h"

enum { STATUS_OUTPUT_BYTES = 256 << 10 };

struct outlet {
    _Alignas(2 * CACHE_LINE) int64_t status_due;
    size_t output_bytes; /* sent since its last status */
};

struct reporter {
    struct sink table;
    struct collector *collector;
    const atomic_bool *interrupt;
    struct outlet *outlets; /* by local worker */
};

static struct reporter *self_of(struct sink *sink)
{
    return (struct reporter *)sink;
}

static struct outlet *outlet_of(struct sink *sink, const struct worker *worker)
{
    return &self_of(sink)->outlets[worker_id(worker) - spec_of(worker)->first_worker];
}

static void send_output(struct sink *sink, weft_worker *view, const weft_event *event,
                        uint32_t stream, const void *bytes, size_t size)
{
    weft_event key = *event;
    key.target = stream;
    for (size_t at = 0; at < size; at += WEFT_MAX_MESSAGE) {
        size_t left = size - at;
        worker_send_report(worker_of(view), SENT_OUTPUT, &key, (const char *)bytes + at,
                           left < WEFT_MAX_MESSAGE ? left : WEFT_MAX_MESSAGE);
    }
    outlet_of(sink, worker_of(view))->output_bytes += sizeof key + size;
}

static void send_stat(struct sink *sink, struct worker *worker, const struct plugin_stat *stat)
{
    (void)sink;
    if (!*stat->name || strlen(stat->name) > STAT_NAME_BYTES || stat->merge > WEFT_MERGE_ITEM ||
        (stat->merge == WEFT_MERGE_ITEM && !(stat->over >= 0 && stat->over < STAT_ITEMS)))
        weft_abort(&worker->executor.view, "the statistic \"%s\" has a bad name, merge or index",
                   stat->name);
    struct stat_report report = {stat->value, stat->over, stat->merge, worker_id(worker), "", ""};
    snprintf(report.path, sizeof report.path, "%s.%s", kind_name(stat->kind), stat->name);
    snprintf(report.text, sizeof report.text, "%s", stat->text ? stat->text : "");
    worker_send_report(worker, SENT_STAT, NULL, &report,
                       offsetof(struct stat_report, text) + strlen(report.text));
}

static void send_status(struct outlet *outlet, struct worker *worker, weft_time floor)
{
    struct worker_status status = {
        .floor = floor,
        .local_time = atomic_load_explicit(&worker->progress.local_time, memory_order_relaxed),
        .counts = {.processed = worker->executor.counts.processed,
                   .rolled_back = worker->executor.counts.rolled_back,
                   .remote = worker->traffic.remote,
                   .anti = worker->traffic.anti,
                   .control_messages = worker->traffic.control_messages,
                   .rounds = worker->pacing.rounds,
                   .idle_ns = worker->pacing.idle_ns},
        .lps = worker->executor.lps.count,
    };
    worker_send_report(worker, SENT_STATUS, NULL, &status, sizeof status);
    outlet->output_bytes = 0;
}

/* A worker reports about 500 times a second, and less often if there are many. */
static bool status_is_due(struct outlet *outlet, const struct worker *worker)
{
    int64_t clock = worker->pacing.clock;
    if (clock < outlet->status_due && outlet->output_bytes < STATUS_OUTPUT_BYTES)
        return false;
    outlet->status_due = clock + 2 * MILLISECOND + spec_of(worker)->all_workers * 50 * MICROSECOND;
    return true;
}

static void send_fragment(void *worker, const struct totals_fragment *fragment, size_t bytes)
{
    worker_send_report(worker, SENT_TOTALS, NULL, fragment, bytes);
}

static void send_totals(struct worker *worker)
{
    totals_export(&worker->executor.totals, send_fragment, worker);
    totals_clear(&worker->executor.totals);
}

static void report(struct sink *sink, struct worker *worker, enum report_point point)
{
    struct outlet *outlet = outlet_of(sink, worker);
    if (point == REPORT_REST || (point == REPORT_TURN && status_is_due(outlet, worker)))
        send_status(outlet, worker, weft_time_min(worker->committed, FINISH_TIME));
    if (point == REPORT_SURVEY || point == REPORT_FINISHED)
        send_totals(worker);
    if (point == REPORT_FINISHED) {
        uint64_t digest = worker_digest(worker);
        worker_send_report(worker, SENT_DIGEST, NULL, &digest, sizeof digest);
        send_status(outlet, worker, WEFT_NEVER);
    }
}

static void receive(struct sink *sink, uint32_t from, uint32_t type, const weft_event *report)
{
    collector_take(self_of(sink)->collector, from, type, report);
}

static bool poll(struct sink *sink, int64_t clock)
{
    const struct reporter *self = self_of(sink);
    /* Relaxed: the request carries no data. */
    bool interrupted = atomic_load_explicit(self->interrupt, memory_order_relaxed);
    if (self->collector)
        monitor_poll(&self->collector->monitor, self->collector->statuses, &self->collector->counts,
                     clock);
    return interrupted;
}

struct sink *reporter_new(struct pool *pool, uint32_t local_workers, struct collector *collector,
                          const atomic_bool *interrupt)
{
    struct reporter *self = pool_isolated(pool, 1, sizeof *self);
    *self = (struct reporter){
        .table = {.output = send_output,
                  .stat = send_stat,
                  .report = report,
                  .receive = receive,
                  .poll = poll},
        .collector = collector,
        .interrupt = interrupt,
        .outlets = pool_isolated(pool, local_workers, sizeof(struct outlet)),
    };
    return &self->table;
}
