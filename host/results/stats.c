/* Keeps one entry for each statistic's name, and puts them in the result. */
#include "host/results/stats.h"

#include "host/value/value.h"

#include <math.h>
#include <stdio.h>
#include <weft/worker.h>

struct stat_entry {
    struct stat_report merged;
    struct buffer items; /* of double */
};

static void add_item(struct stat_entry *entry, struct pool *pool, const struct stat_report *report)
{
    size_t index = (size_t)report->over;
    while (entry->items.used <= index * sizeof(double))
        *(double *)buffer_extend(pool, &entry->items, sizeof(double)) = 0;
    double *item = (double *)(void *)entry->items.data + index;
    *item = report->value + (report->merge == WEFT_MERGE_ITEM ? *item : 0);
}

static void merge(struct stat_report *merged, const struct stat_report *report)
{
    if (report->merge == MERGE_TEXT) {
        if (report->worker < merged->worker)
            *merged = *report;
    } else if (report->merge == WEFT_MERGE_MIN) {
        merged->value = fmin(merged->value, report->value);
    } else if (report->merge == WEFT_MERGE_MAX) {
        merged->value = fmax(merged->value, report->value);
    } else {
        merged->value += report->value;
        merged->over += report->over;
    }
}

void stats_take(struct stats *stats, struct pool *pool, const struct stat_report *report)
{
    struct stat_entry *entry = NULL;
    size_t length = strlen(report->path);
    size_t index = names_find(&stats->index, report->path, length, stats->index.count);
    if (index < stats->final)
        return;
    if (index < stats->index.count) {
        entry = (struct stat_entry *)(void *)stats->entries.data + index;
        merge(&entry->merged, report);
    } else {
        names_add_in(pool, &stats->index, pool_text(pool, report->path), length, index);
        entry = buffer_extend(pool, &stats->entries, sizeof *entry);
        *entry = (struct stat_entry){.merged = *report};
    }
    if (report->merge >= WEFT_MERGE_ITEM)
        add_item(entry, pool, report);
}

/* Counts show as integers. */
static void put_number(weft_value *parent, const char *path, double number)
{
    if (fabs(number) < 0x1p53 && number == floor(number))
        value_integer(parent, path, (int64_t)number);
    else
        value_real(parent, path, number);
}

void stats_describe(const struct stats *stats, const struct warnings *warnings, weft_value *result)
{
    value_replaced(result); /* what came before is not a plugin's doing */
    for (size_t at = 0; at < stats->entries.used; at += sizeof(struct stat_entry)) {
        const struct stat_entry *entry = (const void *)(stats->entries.data + at);
        const struct stat_report *stat = &entry->merged;
        if (stat->merge == MERGE_TEXT) {
            value_text(result, stat->path, stat->text);
        } else if (stat->merge == WEFT_MERGE_RATIO) {
            value_real(result, stat->path, stat->over != 0 ? stat->value / stat->over : 0);
        } else if (stat->merge >= WEFT_MERGE_ITEM) {
            weft_value *array = value_array(result, stat->path);
            const double *items = (const void *)entry->items.data;
            for (size_t i = 0; i < entry->items.used / sizeof *items; i++)
                put_number(array, NULL, items[i]);
        } else {
            put_number(result, stat->path, stat->value);
        }
        if (value_replaced(result))
            warning(warnings, "the statistic %s took the place of another, which is not shown",
                    stat->path);
    }
}

struct stat_report stat_report_of(struct worker *worker, const struct plugin_stat *stat)
{
    if (!*stat->name || strlen(stat->name) > STAT_NAME_BYTES ||
        stat->merge > WEFT_MERGE_LAST_ITEM ||
        (stat->merge >= WEFT_MERGE_ITEM && !(stat->over >= 0 && stat->over < STAT_ITEMS)))
        weft_abort(&worker->executor.view, "the statistic \"%s\" has a bad name, merge or index",
                   stat->name);
    struct stat_report report = {stat->value, stat->over, stat->merge, worker_id(worker), "", ""};
    snprintf(report.path, sizeof report.path, "%s.%s", kind_name(stat->kind), stat->name);
    snprintf(report.text, sizeof report.text, "%s", stat->text ? stat->text : "");
    return report;
}
