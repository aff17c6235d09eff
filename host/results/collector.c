/* Adds up the workers' reports, and lets output be written once all workers are past it. */
#include "host/results/collector.h"

struct collector *collector_new(struct context *context, const struct engine *engine,
                                uint32_t most_workers, struct progress_hook progress)
{
    struct pool *pool = &context->pool;
    struct collector *collector = pool_isolated(pool, 1, sizeof *collector);
    collector->context = context;
    collector->roster = (struct roster){
        .most_workers = most_workers,
        .statuses = pool_zeroed(pool, most_workers, sizeof(struct worker_status)),
        .earlier = pool_zeroed(pool, most_workers, sizeof(struct run_counts)),
    };
    collector->written = INIT_TIME;
    collector->failed_at = WEFT_NEVER;
    totals_open(&collector->totals, pool, context->model.counters.count,
                context->model.histograms.count);
    sorter_open(&collector->output, pool, files_temporary_folder(context));
    files_new(&collector->files, context);
    statistics_open(&collector->statistics, pool, &context->model.spec);
    model_series_open(&collector->series, context, &collector->totals, &collector->statistics,
                      &collector->files);
    monitor_open(&collector->monitor, context, engine, &collector->roster, progress);
    return collector;
}

void collector_begin_plan(struct collector *collector, const struct spec *spec)
{
    struct roster *roster = &collector->roster;
    roster->workers = collector->at_written = spec->all_workers;
    for (uint32_t i = 0; i < roster->most_workers; i++) {
        roster->earlier[i] = roster_total(roster, i);
        roster->statuses[i] =
            (struct worker_status){.floor = collector->written,
                                   .local_time = i < roster->workers ? spec->start : WEFT_NEVER};
    }
}

/* A worker that the plan did not use was idle. */
void collector_end_plan(struct collector *collector)
{
    struct roster *roster = &collector->roster;
    for (uint32_t i = roster->workers; i < roster->most_workers; i++)
        roster->earlier[i].idle_ns += collector->monitor.plan_ns;
}

void collector_close(struct collector *collector)
{
    sorter_close(&collector->output);
    files_close(&collector->files);
}

static void write_record(void *argument, const weft_event *header, const void *bytes)
{
    struct collector *collector = argument;
    struct context *context = collector->context;
    if (header->target == FAILURE_STREAM) {
        collector->failed_at = header->time;
        abort_run(&context->abort, "%s: %.*s", context->plan->model->descriptor.name,
                  (int)header->size, (const char *)bytes);
    }
    files_write(&collector->files, header->target, bytes, header->size);
}

static void find_least_floor(struct collector *collector)
{
    collector->written = WEFT_NEVER;
    for (uint32_t i = 0; i < collector->roster.workers; i++) {
        weft_time floor = collector->roster.statuses[i].floor;
        if (floor < collector->written) {
            collector->written = floor;
            collector->at_written = 0;
        }
        collector->at_written += floor == collector->written;
    }
}

static void take_status(struct collector *collector, uint32_t from,
                        const struct worker_status *status)
{
    struct worker_status *last = &collector->roster.statuses[from];
    bool rose_from_least = last->floor == collector->written && status->floor > last->floor;
    counts_add(&collector->roster.all, &status->counts, &last->counts);
    *last = *status;
    if (rose_from_least && --collector->at_written == 0) {
        find_least_floor(collector);
        sorter_take_before(&collector->output, collector->written, write_record, collector);
        files_flush(&collector->files);
    }
}

void collector_take(struct collector *collector, uint32_t from, uint32_t type,
                    const weft_event *report)
{
    const void *data = weft_payload(report);
    if (type == SENT_STATUS) {
        take_status(collector, from, data);
    } else if (type == SENT_TOTALS) {
        totals_import(&collector->totals, data, report->size);
    } else if (type == SENT_CELL) {
        statistics_merge(&collector->statistics, data, report->size);
    } else if (type == SENT_STAT) {
        struct stat_report stat = {0};
        memcpy(&stat, data, report->size);
        stats_take(&collector->stats, &collector->context->pool, &stat);
    } else if (type == SENT_DIGEST) {
        collector->digest += *(const uint64_t *)data;
    } else {
        sorter_add(&collector->output, report, data);
    }
}
