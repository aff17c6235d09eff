/* Adds up the workers' reports, and lets output be written once all workers are past it. */
#include "host/results/collector.h"

struct collector *collector_new(struct context *context, const struct engine *engine,
                                const struct spec *spec, struct progress_hook progress)
{
    struct collector *collector = pool_isolated(&context->pool, 1, sizeof *collector);
    *collector = (struct collector){
        .context = context,
        .workers = spec->all_workers,
        .statuses = pool_zeroed(&context->pool, spec->all_workers, sizeof(struct worker_status)),
        .written = INIT_TIME,
        .failed_at = WEFT_NEVER,
        .at_written = spec->all_workers,
    };
    for (uint32_t i = 0; i < spec->all_workers; i++)
        collector->statuses[i] =
            (struct worker_status){.floor = INIT_TIME, .local_time = spec->start};
    totals_open(&collector->totals, &context->pool, spec->model.counters, spec->model.histograms);
    sorter_open(&collector->output, &context->pool, files_temporary_folder(context));
    files_new(&collector->files, context);
    monitor_open(&collector->monitor, context, engine, spec->all_workers, progress);
    return collector;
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

static void add_change(struct run_counts *all, const struct run_counts *before,
                       const struct run_counts *after)
{
    all->processed += after->processed - before->processed;
    all->rolled_back += after->rolled_back - before->rolled_back;
    all->remote += after->remote - before->remote;
    all->anti += after->anti - before->anti;
    all->control_messages += after->control_messages - before->control_messages;
}

static void find_least_floor(struct collector *collector)
{
    collector->written = WEFT_NEVER;
    for (uint32_t i = 0; i < collector->workers; i++) {
        weft_time floor = collector->statuses[i].floor;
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
    struct worker_status *last = &collector->statuses[from];
    bool rose_from_least = last->floor == collector->written && status->floor > last->floor;
    add_change(&collector->counts, &last->counts, &status->counts);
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
