/* Gives the model's `summarize` its services, and shows counters and histograms. */
#include "host/results/summary.h"

#include "base/hash.h"
#include "host/results/histogram.h"
#include "host/results/statistics.h"
#include "host/value/value.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { WIDE_TEXT_BYTES = 48 };

/* A mistake that a model may make for thousands of results gives one warning. */
struct mistake {
    const char *first; /* the name of the result */
    size_t count;
};

struct summary {
    weft_summary view;
    struct context *context;
    const struct totals *totals;
    const struct statistics *statistics;
    const struct measurer *measurer; /* NULL in should_stop */
    weft_value *model;
    uint64_t digest; /* a sum, so that the order of results does not matter */
    struct mistake wrapped, replaced;
};

static struct summary *summary_of(weft_summary *view)
{
    return (struct summary *)view;
}

static void digest_result(struct summary *summary, const char *name, uint64_t value)
{
    summary->digest += hash_number(hash_text(0, name), value);
}

/* Where a result goes: nowhere if its name hides it. */
static weft_value *shown(const struct summary *summary, const char *name)
{
    return *name == '_' ? NULL : summary->model;
}

static void note(struct summary *summary, struct mistake *mistake, const char *name)
{
    if (!mistake->count++)
        mistake->first = pool_text(&summary->context->pool, name);
}

static void warn_of(const struct summary *summary, const struct mistake *mistake, const char *what,
                    const char *cause)
{
    char more[48] = "";
    if (mistake->count > 1)
        snprintf(more, sizeof more, " (the first of %zu such cases)", mistake->count);
    if (mistake->count)
        warning(summary->context->warnings, "%s: the %s \"%.200s\" %s%s",
                summary->context->plan->model->descriptor.name, what, mistake->first, cause, more);
}

/* Comes after a result is shown. */
static void check_name(struct summary *summary, const char *name)
{
    if (value_replaced(summary->model))
        note(summary, &summary->replaced, name);
}

static bool is_given(weft_summary *view, const char *text, const char *what)
{
    struct context *context = summary_of(view)->context;
    const char *model = context->plan->model->descriptor.name;
    if (!summary_of(view)->measurer)
        return run_failed(&context->abort.error, "%s: should_stop may not add a result", model);
    return text || run_failed(&context->abort.error, "%s: in summarize, %s is NULL", model, what);
}

static void put_integer(weft_summary *view, const char *name, int64_t value)
{
    if (!is_given(view, name, "a result's name"))
        return;
    digest_result(summary_of(view), name, (uint64_t)value);
    value_integer(shown(summary_of(view), name), name, value);
    check_name(summary_of(view), name);
}

static void put_real(weft_summary *view, const char *name, double value)
{
    if (!is_given(view, name, "a result's name"))
        return;
    uint64_t bits = 0; /* NaNs differ between processors */
    if (isfinite(value))
        memcpy(&bits, &value, sizeof bits);
    digest_result(summary_of(view), name, bits);
    value_real(shown(summary_of(view), name), name, value);
    check_name(summary_of(view), name);
}

static void put_text(weft_summary *view, const char *name, const char *value)
{
    if (!is_given(view, name, "a result's name") || !is_given(view, value, "a result's text"))
        return;
    digest_result(summary_of(view), name, hash_text(0, value));
    value_text(shown(summary_of(view), name), name, value);
    check_name(summary_of(view), name);
}

static bool is_declared(struct summary *summary, uint32_t handle, uint32_t count)
{
    return handle - 1 < count ||
           run_failed(&summary->context->abort.error,
                      "%s: summarize read counter or histogram %u, which setup did not declare",
                      summary->context->plan->model->descriptor.name, handle);
}

static int64_t total(weft_summary *view, weft_counter counter)
{
    struct summary *summary = summary_of(view);
    const struct totals *totals = summary->totals;
    if (!is_declared(summary, counter, totals->counter_count))
        return 0;
    if (totals->carries[counter - 1])
        note(summary, &summary->wrapped, summary->context->model.counters.items[counter - 1].name);
    return (int64_t)totals->counters[counter - 1];
}

static double measure(weft_summary *view, weft_histogram handle, uint32_t which)
{
    struct summary *summary = summary_of(view);
    if (!is_declared(summary, handle, summary->totals->histogram_count))
        return 0;
    const struct histogram *histogram = &summary->totals->histograms[handle - 1];
    double per_unit = summary->context->model.histograms.items[handle - 1].per_unit;
    if (!histogram->count || which == WEFT_COUNT)
        return (double)histogram->count;
    if (which == WEFT_MIN || which == WEFT_MAX)
        return (double)(which == WEFT_MIN ? histogram->min : histogram->max) / per_unit;
    double sum = (double)histogram->sum / per_unit;
    return which == WEFT_SUM ? sum : sum / (double)histogram->count;
}

static double percentile(weft_summary *view, weft_histogram handle, double percent)
{
    struct summary *summary = summary_of(view);
    if (!is_declared(summary, handle, summary->totals->histogram_count))
        return 0;
    return (double)histogram_percentile(&summary->totals->histograms[handle - 1], percent) /
           summary->context->model.histograms.items[handle - 1].per_unit;
}

static double misread(const struct summary *summary, const char *mistake)
{
    struct context *context = summary->context;
    run_failed(&context->abort.error, "%s: %s", context->plan->model->descriptor.name, mistake);
    return (double)NAN;
}

static double read_statistic(weft_summary *view, uint32_t handle, uint32_t entry, uint32_t which)
{
    const struct summary *summary = summary_of(view);
    const struct model_spec *model = summary->statistics->model;
    if (handle - 1 >= model->statistic_count || which < WEFT_COUNT || which > WEFT_LAST)
        return misread(summary, "it read a tally, level or measure that does not exist");
    const struct statistic_spec *spec = &model->statistics[handle - 1];
    if (spec->kind != WEFT_TALLY && entry == WEFT_ALL_ENTRIES && which == WEFT_LAST)
        return level_real(summary->statistics->totals[handle - 1]);
    if (!summary->measurer || spec->kind == WEFT_SERIES)
        return misread(
            summary, "in should_stop, and of a series, only a whole level's WEFT_LAST can be read");
    if (entry == WEFT_ALL_ENTRIES)
        return summary->measurer->wholes[handle - 1].of[which];
    return entry < spec->entries ? measure_entry(summary->measurer, handle - 1, entry).of[which]
                                 : misread(summary, "it read an entry outside its array");
}

static double read_percentile(weft_summary *view, weft_tally handle, double percent)
{
    const struct summary *summary = summary_of(view);
    const struct model_spec *model = summary->statistics->model;
    if (!summary->measurer || handle - 1 >= model->statistic_count ||
        model->statistics[handle - 1].kind != WEFT_TALLY)
        return misread(summary, "only summarize can read a percentile, and only of a tally");
    return tally_percentile(summary->measurer, handle - 1, percent);
}

static const weft_summary_api summary_api = {
    .size = sizeof summary_api,
    .total = total,
    .measure = measure,
    .percentile = percentile,
    .put_integer = put_integer,
    .put_real = put_real,
    .put_text = put_text,
    .read = read_statistic,
    .read_percentile = read_percentile,
};

/* An integer past 64 bits is a real if that is exact and prints exactly, and otherwise text. */
static void show_wide(weft_value *parent, const char *name, wide number)
{
    char text[WIDE_TEXT_BYTES] = "";
    char *first = text + sizeof text - 1;
    int significant = 0;
    for (wide rest = number; rest; rest /= 10) {
        *--first = (char)('0' + abs((int)(rest % 10)));
        significant += significant || *first != '0';
    }
    if (number < 0)
        *--first = '-';
    if (significant <= DBL_DIG && (wide)(double)number == number)
        value_real(parent, name, (double)number);
    else
        value_text(parent, name, first);
}

/* The digest covers only the low 64 bits. */
static void put_counter(struct summary *summary, uint32_t index)
{
    const char *name = summary->context->model.counters.items[index].name;
    const struct totals *totals = summary->totals;
    digest_result(summary, name, totals->counters[index]);
    if (totals->carries[index])
        show_wide(shown(summary, name), name, totals_counter(totals, index));
    else
        value_integer(shown(summary, name), name, (int64_t)totals->counters[index]);
}

static void put_bins(weft_value *object, const struct histogram *histogram, double per_unit)
{
    struct even_bins bins = histogram_even_bins(histogram);
    value_real(object, "bins.from", (double)bins.from / per_unit);
    value_real(object, "bins.width", (double)bins.width / per_unit);
    weft_value *counts = value_array(object, "bins.counts");
    for (size_t i = 0; i < bins.count; i++)
        value_integer(counts, NULL, (int64_t)bins.counts[i]);
}

static void put_histogram(struct summary *summary, weft_histogram handle)
{
    const struct declared *declared = &summary->context->model.histograms.items[handle - 1];
    const struct histogram *histogram = &summary->totals->histograms[handle - 1];
    uint64_t moments = hash_number(histogram->count, (uint64_t)histogram->sum);
    moments = hash_number(hash_number(moments, (uint64_t)histogram->min), (uint64_t)histogram->max);
    digest_result(summary, declared->name, moments);

    weft_value *object = value_object(shown(summary, declared->name), declared->name);
    value_integer(object, "count", (int64_t)histogram->count);
    value_real(object, "mean", measure(&summary->view, handle, WEFT_MEAN));
    value_real(object, "min", measure(&summary->view, handle, WEFT_MIN));
    value_real(object, "max", measure(&summary->view, handle, WEFT_MAX));
    for (size_t i = 0; i < SHOWN_PERCENTILES; i++)
        value_real(object, shown_percentiles[i].name,
                   percentile(&summary->view, handle, shown_percentiles[i].percent));
    put_bins(object, histogram, declared->per_unit);
    check_name(summary, declared->name);
}

static struct summary summary_for(const struct collector *collector, weft_time end)
{
    return (struct summary){.view = {&summary_api, end},
                            .context = collector->context,
                            .totals = &collector->totals,
                            .statistics = &collector->statistics};
}

bool model_wants_to_stop(const struct collector *collector, weft_time time)
{
    struct context *context = collector->context;
    const weft_model *model = &context->plan->model->model;
    if (*stop_requests(&collector->statistics) || !model->should_stop)
        return *stop_requests(&collector->statistics) != 0;
    struct summary summary = summary_for(collector, time);
    context->current_plugin = context->plan->model;
    bool stop = model->should_stop(&summary.view, context->model.shared);
    context->current_plugin = NULL;
    return stop;
}

uint64_t summarize_model(const struct collector *collector, const struct measurer *measurer,
                         weft_value *model)
{
    struct context *context = collector->context;
    struct summary summary = summary_for(collector, measurer->end);
    summary.measurer = measurer;
    summary.model = model;
    value_replaced(model); /* what came before is not the model's doing */
    for (uint32_t i = 0; i < context->model.counters.count; i++)
        put_counter(&summary, i);
    summary.digest += statistics_describe(context, measurer, model);
    context->current_plugin = context->plan->model;
    if (context->plan->model->model.summarize)
        context->plan->model->model.summarize(&summary.view, context->model.shared);
    context->current_plugin = NULL;
    for (uint32_t i = 0; i < context->model.histograms.count; i++)
        put_histogram(&summary, i + 1);
    for (uint32_t i = 0; i < context->model.own_streams; i++)
        if (collector->files.streams[i].length)
            digest_result(&summary, context->model.streams.items[i].name,
                          collector->files.streams[i].hash);
    warn_of(&summary, &summary.wrapped, "counter",
            "does not fit in 64 bits, so weft_total gave only its low 64 bits, and what the model "
            "derived from that may be wrong");
    warn_of(&summary, &summary.replaced, "result",
            "took the place of another, which is not shown; give each a name of its own");
    return hash_number(collector->digest, summary.digest);
}
