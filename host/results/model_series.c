/* Keeps a bounded number of samples for the result, and streams all of them to the CSV file. */
#include "host/results/model_series.h"

#include "host/results/csv.h"
#include "host/value/value.h"

#include <math.h>

enum { MOST_INTERVALS = 1024, FEWEST_INTERVALS = 16, MOST_VALUES = 1 << 18 };

/* A model with very many columns gets fewer points. It is even. */
static int64_t most_intervals(const struct declared_model *model)
{
    int64_t intervals = MOST_INTERVALS;
    while (intervals > FEWEST_INTERVALS &&
           intervals * (model->counters.count + model->statistics.count) > MOST_VALUES)
        intervals /= 2;
    return intervals;
}

static weft_time next_multiple(weft_time period, weft_time after)
{
    return after < 0 ? 0 : weft_time_add(after - after % period, period);
}

static weft_time next_point_time(const struct context *context, weft_time after)
{
    weft_time interval = context->plan->sample_every;
    while (after / interval >= most_intervals(&context->model))
        interval *= 2;
    return next_multiple(interval, after);
}

weft_time next_sample_time(const struct context *context, weft_time after)
{
    const struct plan *plan = context->plan;
    if (plan->sample_every == WEFT_NEVER)
        return WEFT_NEVER;
    return plan->series_path ? next_multiple(plan->sample_every, after)
                             : next_point_time(context, after);
}

/* ---- Columns ---- */

static struct series_column *add_column(struct model_series *series, const char *name,
                                        bool is_level, uint32_t index)
{
    if (*name == '_' || in_group(name, "time"))
        return NULL;
    struct series_values *values = pool_zeroed(
        &series->context->pool, 1, sizeof *values + series->most_points * sizeof *values->points);
    values->min = values->max = (double)NAN;
    series->columns[series->column_count] = (struct series_column){name, is_level, index, values};
    return &series->columns[series->column_count++];
}

void model_series_open(struct model_series *series, struct context *context,
                       const struct totals *totals, const struct statistics *statistics,
                       struct files *files)
{
    const struct declared_model *model = &context->model;
    struct pool *pool = &context->pool;
    uint32_t most = model->statistics.count + model->counters.count;
    *series = (struct model_series){
        .context = context,
        .totals = totals,
        .statistics = statistics,
        .files = files,
        .head = {.interval = context->plan->sample_every, .last_row = -1},
        .most_points = (uint64_t)most_intervals(model) + 1,
        .columns = pool_zeroed(pool, most, sizeof *series->columns),
        .by_statistic = pool_zeroed(pool, most, sizeof(struct series_column *)),
    };
    series->by_counter = series->by_statistic + model->statistics.count;
    if (context->plan->sample_every == WEFT_NEVER)
        return;
    for (uint32_t i = 0; i < model->statistics.count; i++)
        if (model->spec.statistics[i].kind != WEFT_TALLY)
            series->by_statistic[i] = add_column(series, model->statistics.items[i].name, true, i);
    for (uint32_t i = 0; i < model->counters.count; i++)
        series->by_counter[i] = add_column(series, model->counters.items[i].name, false, i);
}

static double present_value(const struct model_series *series, const struct series_column *column)
{
    return column->is_level ? level_real(series->statistics->totals[column->index])
                            : (double)totals_counter(series->totals, column->index);
}

/* ---- Sampling ---- */

static void write_row(struct model_series *series, weft_time time)
{
    const struct context *context = series->context;
    struct csv_row row = {series->files, context->model.series_stream, false};
    if (!row.stream || time <= series->head.last_row || time % context->plan->sample_every)
        return;
    series->head.last_row = time;
    if (!series->files->streams[row.stream - 1].length) {
        csv_text(&row, "time");
        for (uint32_t i = 0; i < series->column_count; i++)
            csv_text(&row, series->columns[i].name);
        csv_end_row(&row);
    }
    csv_number(&row, in_units(context->plan->model, time));
    for (uint32_t i = 0; i < series->column_count; i++)
        csv_number(&row, present_value(series, &series->columns[i]));
    csv_end_row(&row);
}

static void thin(struct model_series *series)
{
    series->head.points = series->head.points / 2 + 1;
    series->head.interval *= 2;
    for (uint32_t i = 0; i < series->column_count; i++)
        for (uint64_t point = 0; point < series->head.points; point++)
            series->columns[i].values->points[point] = series->columns[i].values->points[2 * point];
}

/* Of the point that comes next. */
static weft_time due_time(const struct model_series *series)
{
    const struct series_head *head = &series->head;
    return head->points
               ? next_point_time(series->context, (weft_time)(head->points - 1) * head->interval)
               : 0;
}

static void add_point(struct model_series *series, weft_time time)
{
    if (series->head.points == series->most_points)
        thin(series);
    for (uint32_t i = 0; i < series->column_count; i++) {
        struct series_values *values = series->columns[i].values;
        double value = present_value(series, &series->columns[i]);
        values->points[series->head.points] = value;
        if (time >= series->context->plan->warmup) {
            values->min = fmin(values->min, value);
            values->max = fmax(values->max, value);
        }
    }
    series->head.points++;
}

void model_series_sample(struct model_series *series, weft_time time)
{
    if (series->head.interval == WEFT_NEVER)
        return;
    write_row(series, time);
    if (time == due_time(series))
        add_point(series, time);
}

void model_series_drain(struct model_series *series, weft_time last_event)
{
    const struct plan *plan = series->context->plan;
    weft_time end = weft_time_min(plan->end_time, WEFT_TIME_MAX);
    if (plan->sample_every == WEFT_NEVER)
        return;
    if (!series->head.points)
        model_series_sample(series, 0);
    weft_time row_time = next_multiple(plan->sample_every, last_event);
    if (row_time <= end)
        write_row(series, row_time);
    weft_time point_time = due_time(series);
    if (point_time <= end && point_time == next_point_time(series->context, last_event))
        add_point(series, point_time);
}

/* A counter that the model fills only in `finish` has nothing to show. */
static bool is_worth_showing(const struct model_series *series, const struct series_column *column)
{
    bool worth = column->is_level;
    for (uint64_t point = 0; point < series->head.points; point++)
        worth |= column->values->points[point] != 0;
    return worth;
}

void model_series_describe(const struct model_series *series, weft_value *result)
{
    if (series->head.interval == WEFT_NEVER)
        return;
    weft_value *object = value_object(result, "model_series");
    weft_value *times = value_array(object, "time");
    for (uint64_t point = 0; point < series->head.points; point++)
        value_real(
            times, NULL,
            in_units(series->context->plan->model, (weft_time)point * series->head.interval));
    for (uint32_t i = 0; i < series->column_count; i++) {
        if (!is_worth_showing(series, &series->columns[i]))
            continue;
        weft_value *values = value_array(object, series->columns[i].name);
        for (uint64_t point = 0; point < series->head.points; point++)
            value_real(values, NULL, series->columns[i].values->points[point]);
    }
}
