/* The digest covers every entry, and nothing that depends on sample_every. */
#include "host/results/statistics.h"

#include "base/hash.h"
#include "host/results/csv.h"
#include "host/value/value.h"

#include <math.h>
#include <stdio.h>

enum { MOST_SHOWN_ENTRIES = 100 };

const struct named_percentile shown_percentiles[SHOWN_PERCENTILES] = {
    {"p50", 50}, {"p90", 90}, {"p95", 95}, {"p99", 99}, {"p999", 99.9}};

static const struct {
    const char *name;
    uint32_t measure;
    bool of_tally, of_level;
} columns[] = {
    {"count", WEFT_COUNT, true, false},
    {"mean", WEFT_MEAN, true, true},
    {"deviation", WEFT_DEVIATION, true, false},
    {"min", WEFT_MIN, true, true},
    {"max", WEFT_MAX, true, true},
    {"last", WEFT_LAST, false, true},
};
enum { COLUMNS = sizeof columns / sizeof *columns };

static const struct statistic_spec *spec_of(const struct measurer *measurer, uint32_t statistic)
{
    return &measurer->statistics->model->statistics[statistic];
}

/* ---- The digest ---- */

struct digesting {
    const struct context *context;
    const struct measurer *measurer;
    uint64_t digest;
};

static void digest_cell(void *context, struct cell_key key, const void *cell, size_t bytes)
{
    struct digesting *digesting = context;
    (void)cell;
    (void)bytes;
    if (key.type == CELL_BINS)
        return;
    struct measures measures = measure_entry(digesting->measurer, key.statistic, key.entry);
    uint64_t hash =
        hash_text(key.entry, digesting->context->model.statistics.items[key.statistic].name);
    for (size_t i = 0; i < COLUMNS; i++) {
        uint64_t bits = 0; /* NaNs differ between processors */
        if (!isnan(measures.of[columns[i].measure]))
            memcpy(&bits, &measures.of[columns[i].measure], sizeof bits);
        hash = hash_number(hash, bits);
    }
    digesting->digest += hash;
}

/* ---- The result ---- */

static void put_measures(weft_value *object, const struct measures *measures, bool tally)
{
    for (size_t i = 0; i < COLUMNS; i++) {
        if (columns[i].measure == WEFT_COUNT && tally)
            value_integer(object, columns[i].name, (int64_t)measures->of[WEFT_COUNT]);
        else if (tally ? columns[i].of_tally : columns[i].of_level)
            value_real(object, columns[i].name, measures->of[columns[i].measure]);
    }
}

static void put_distribution(weft_value *object, const struct measurer *measurer,
                             uint32_t statistic)
{
    for (size_t i = 0; i < SHOWN_PERCENTILES; i++)
        value_real(object, shown_percentiles[i].name,
                   tally_percentile(measurer, statistic, shown_percentiles[i].percent));
    struct tally_bins bins = tally_even_bins(measurer, statistic);
    value_real(object, "bins.from", bins.from);
    value_real(object, "bins.width", bins.width);
    weft_value *counts = value_array(object, "bins.counts");
    for (size_t i = 0; i < bins.count; i++)
        value_integer(counts, NULL, (int64_t)bins.counts[i]);
}

static void put_entries(weft_value *object, const struct measurer *measurer, uint32_t statistic)
{
    const struct statistic_spec *spec = spec_of(measurer, statistic);
    if (spec->kind == WEFT_LEVEL) {
        value_real(object, "entry_min", measurer->wholes[statistic].entry_min);
        value_real(object, "entry_max", measurer->wholes[statistic].entry_max);
    }
    value_integer(object, "entries", spec->entries);
    for (uint32_t entry = 0; spec->entries <= MOST_SHOWN_ENTRIES && entry < spec->entries;
         entry++) {
        char path[32];
        snprintf(path, sizeof path, "each.%u", entry);
        struct measures measures = measure_entry(measurer, statistic, entry);
        put_measures(value_object(object, path), &measures, spec->kind == WEFT_TALLY);
    }
}

uint64_t statistics_describe(const struct context *context, const struct measurer *measurer,
                             weft_value *model)
{
    const struct declarations *declared = &context->model.statistics;
    for (uint32_t i = 0; i < declared->count; i++) {
        uint32_t kind = spec_of(measurer, i)->kind;
        if (kind == WEFT_SERIES || *declared->items[i].name == '_')
            continue;
        weft_value *object = value_object(model, declared->items[i].name);
        put_measures(object, &measurer->wholes[i], kind == WEFT_TALLY);
        if (kind == WEFT_TALLY)
            put_distribution(object, measurer, i);
        if (declared->items[i].is_array)
            put_entries(object, measurer, i);
    }
    struct digesting digesting = {context, measurer, 0};
    statistics_visit_cells(measurer->statistics, digest_cell, &digesting);
    return digesting.digest;
}

/* ---- The file ---- */

static void write_row(struct csv_row *row, const char *name, double entry,
                      const struct measures *measures)
{
    csv_text(row, name);
    csv_number(row, entry);
    for (size_t i = 0; i < COLUMNS; i++)
        csv_number(row, measures->of[columns[i].measure]);
    csv_end_row(row);
}

void statistics_write(struct files *files, const struct measurer *measurer)
{
    const struct declared_model *model = &files->context->model;
    struct csv_row row = {files, model->statistics_stream, false};
    if (!row.stream)
        return;
    csv_text(&row, "name");
    csv_text(&row, "entry");
    for (size_t i = 0; i < COLUMNS; i++)
        csv_text(&row, columns[i].name);
    csv_end_row(&row);
    for (uint32_t i = 0; i < model->statistics.count; i++) {
        const struct declared *declared = &model->statistics.items[i];
        if (spec_of(measurer, i)->kind == WEFT_SERIES || *declared->name == '_')
            continue;
        write_row(&row, declared->name, (double)NAN, &measurer->wholes[i]);
        for (uint32_t entry = 0; declared->is_array && entry < spec_of(measurer, i)->entries;
             entry++) {
            struct measures measures = measure_entry(measurer, i, entry);
            write_row(&row, declared->name, entry, &measures);
        }
    }
}
