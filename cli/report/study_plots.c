#include "cli/report/study_plots.h"

#include "cli/common/fields.h"
#include "cli/report/plot.h"
#include "cli/study/intervals.h"
#include "cli/study/point.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_BARS = 48, MOST_CURVES = 24, MOST_RESULTS = 8 };

/* One figure of each point, as a plot shows it. */
struct measure {
    const char *title;
    const char *unit;
    const char *field; /* among the medians */
    double scale;
    bool percent;
};

static const struct measure chief_measures[] = {
    {"Rate", "committed events per second", "rate", 1, false},
    {"Simulated rate", "events per second of the virtual clock", "simulated_rate", 1, false},
    {"Efficiency", "percent of events not rolled back", "efficiency", 100, true},
    {"Peak memory", "MiB", "peak_memory", 1.0 / (1 << 20), false},
};

static double value_of(const json_t *point, const struct measure *measure)
{
    const json_t *figures = json_at(point, json_at(point, "mean") ? "mean" : "median");
    return measure->scale * json_number_at(figures, measure->field);
}

/* Replications give every figure an interval. Without them, only the rate has a range. */
static void plot_measured(struct plot *plot, double x, double y, const json_t *point,
                          const struct measure *measure)
{
    double half = measure->scale * json_number_at(json_at(point, "ci95"), measure->field);
    bool ranged = !json_at(point, "mean") && strcmp(measure->field, "rate") == 0;
    plot_range(plot, x, y,
               ranged ? json_number_at(point, "rate_min") : value_of(point, measure) - half,
               ranged ? json_number_at(point, "rate_max") : value_of(point, measure) + half);
}

static void plot_bars(struct page *page, const json_t *points, const struct measure *measure)
{
    json_t *labels = json_array();
    struct plot plot = {.title = measure->title, .x_label = measure->unit, .categories = labels};
    for (size_t i = 0; i < json_array_size(points); i++) {
        const json_t *point = json_array_get(points, i);
        bool unranked = json_is_false(json_at(point, "ranked"));
        bool only = !json_object_size(json_at(point, "settings"));
        json_array_append_new(labels,
                              only ? json_string("all runs") : point_label(point, "", false));
        plot_curve(&plot, BARS, point_is(point, "failed") ? ORANGE : unranked ? GREY : BLUE, NULL);
        plot_measured(&plot, value_of(point, measure), (double)i, point, measure);
    }
    plot_finish(&plot, page);
    json_decref(labels);
}

/* ---- Curves along one key ---- */

struct axis {
    const char *key;
    json_t *values; /* each once, in the order given */
    bool numeric;
    bool logarithmic;
};

static double number_in(const char *text)
{
    char *end = NULL;
    double number = strtod(text, &end);
    return *text && !*end ? number : NAN;
}

static size_t place_among(const json_t *items, const json_t *item)
{
    size_t place = 0;
    while (place < json_array_size(items) && !json_equal(json_array_get(items, place), item))
        place++;
    return place;
}

static struct axis axis_of(const json_t *points, const char *key)
{
    struct axis axis = {key, json_array(), true, false};
    double low = INFINITY;
    double high = 0;
    for (size_t i = 0; i < json_array_size(points); i++) {
        json_t *value = json_object_get(json_at(json_array_get(points, i), "settings"), key);
        if (!json_is_string(value) ||
            place_among(axis.values, value) < json_array_size(axis.values))
            continue;
        json_array_append(axis.values, value);
        double number = number_in(json_string_value(value));
        axis.numeric = axis.numeric && isfinite(number);
        low = fmin(low, number);
        high = fmax(high, number);
    }
    axis.logarithmic = axis.numeric && low > 0 && high >= 32 * low;
    return axis;
}

/* Numbers before words, and then the key with the most values. */
static struct axis best_axis(const json_t *study, const json_t *points)
{
    struct axis best = {.key = ""};
    const json_t *keys = json_at(study, "keys");
    for (size_t i = 0; i < json_array_size(keys) && i < MOST_SETTINGS; i++) {
        const char *key = json_string_value(json_array_get(keys, i));
        struct axis axis = axis_of(points, key ? key : "");
        size_t count = json_array_size(axis.values);
        bool better =
            count > 1 &&
            (axis.numeric == best.numeric ? count > json_array_size(best.values) : axis.numeric);
        json_decref(better ? best.values : axis.values);
        best = better ? axis : best;
    }
    return best;
}

static double place_on(const struct axis *axis, const json_t *point)
{
    const json_t *value = json_object_get(json_at(point, "settings"), axis->key);
    if (!json_is_string(value))
        return NAN;
    return axis->numeric ? number_in(json_string_value(value))
                         : (double)place_among(axis->values, value);
}

/* A new object: for each choice of the other keys, its points from left to right. */
static json_t *curves_of(const json_t *points, const struct axis *axis)
{
    json_t *curves = json_object();
    for (size_t i = 0; i < json_array_size(points); i++) {
        json_t *point = json_array_get(points, i);
        json_t *label = point_label(point, axis->key, true);
        const char *name = json_string_value(label);
        if (!json_object_get(curves, name) && json_object_size(curves) < MOST_CURVES)
            json_object_set_new(curves, name, json_array());
        json_t *curve = json_object_get(curves, name);
        size_t place = json_array_size(curve);
        while (place && place_on(axis, json_array_get(curve, place - 1)) > place_on(axis, point))
            place--;
        json_array_insert(curve, place, point);
        json_decref(label);
    }
    return curves;
}

static void plot_curves(struct page *page, const json_t *points, const struct axis *axis,
                        const struct measure *measure)
{
    json_t *curves = curves_of(points, axis);
    struct plot plot = {
        .title = measure->title,
        .note = json_object_size(curves) == MOST_CURVES ? "The table may hold more curves." : NULL,
        .x_label = axis->key,
        .y_label = measure->unit,
        .log_x = axis->logarithmic,
        .percent = measure->percent,
        .categories = axis->numeric ? NULL : axis->values,
    };
    int colour = 0;
    const char *name = NULL;
    json_t *curve = NULL;
    json_object_foreach (curves, name, curve) {
        plot_curve(&plot, MARKED_LINE, colour++, name);
        for (size_t i = 0; i < json_array_size(curve); i++) {
            const json_t *point = json_array_get(curve, i);
            plot_measured(&plot, place_on(axis, point), value_of(point, measure), point, measure);
        }
    }
    plot_finish(&plot, page);
    json_decref(curves);
}

static void plot_measure(struct page *page, const json_t *points, const struct axis *axis,
                         const struct measure *measure)
{
    if (!axis->numeric && json_array_size(points) <= MOST_BARS)
        plot_bars(page, points, measure);
    else
        plot_curves(page, points, axis, measure);
}

void plot_results(struct page *page, const json_t *study, const json_t *points)
{
    struct axis axis = best_axis(study, points);
    const json_t *first = point_run(json_array_get(points, 0), study, 0);
    json_t *paths = chief_results(study, json_array_size(points) > 1 ? MOST_RESULTS : 0);
    for (size_t i = 0; json_is_string(json_array_get(paths, i)); i++) {
        const char *path = json_string_value(json_array_get(paths, i));
        const char *name = strncmp(path, "model.", 6) == 0 ? path + 6 : path;
        const char *unit = unit_of_result(first, name);
        plot_measure(page, points, &axis,
                     &(struct measure){path, *unit ? unit : name, path, 1, false});
    }
    json_decref(paths);
    json_decref(axis.values);
}

/* Each curve starts on the ideal line, at its fewest workers. */
static void plot_speedup(struct page *page, const json_t *points, const struct measure *rate)
{
    struct axis axis = axis_of(points, "workers");
    json_t *curves = curves_of(points, &axis);
    struct plot plot = {.title = "Speedup",
                        .note = "Relative to the fewest workers that ran.",
                        .x_label = "workers",
                        .y_label = "speedup",
                        .whole_x = true};
    int colour = 0;
    double most = 1;
    const char *name = NULL;
    json_t *curve = NULL;
    json_object_foreach (axis.numeric &&json_array_size(axis.values) > 1 ? curves : NULL, name,
                         curve) {
        double base =
            value_of(json_array_get(curve, 0), rate) / place_on(&axis, json_array_get(curve, 0));
        plot_curve(&plot, MARKED_LINE, colour++, *name ? name : "measured");
        for (size_t i = 0; i < json_array_size(curve); i++) {
            plot_point(&plot, place_on(&axis, json_array_get(curve, i)),
                       value_of(json_array_get(curve, i), rate) / base);
            most = fmax(most, place_on(&axis, json_array_get(curve, i)));
        }
    }
    plot_curve(&plot, DASHED_LINE, GREY, "ideal");
    for (int end = 0; colour && end < 2; end++)
        plot_point(&plot, end ? most : 1, end ? most : 1);
    plot_finish(&plot, page);
    json_decref(curves);
    json_decref(axis.values);
}

void plot_measures(struct page *page, const json_t *study, const json_t *points)
{
    struct axis axis = best_axis(study, points);
    bool simulated = json_at(json_array_get(points, 0), "median.simulated_rate") != NULL;
    plot_speedup(page, points, &chief_measures[simulated]);
    for (size_t i = 0; i < sizeof chief_measures / sizeof *chief_measures; i++) {
        struct measure measure = chief_measures[i];
        measure.title =
            i == 0 && json_at(study, "shared") ? "Rate, on a shared machine" : measure.title;
        plot_measure(page, points, &axis, &measure);
    }
    json_decref(axis.values);
}

void plot_races(struct page *page, const json_t *study, const json_t *points)
{
    struct plot plot = {.title = "Progress",
                        .note = json_array_size(points) > COLOURS ? "Of the fastest few." : NULL,
                        .x_label = "seconds",
                        .y_label = "committed simulated time"};
    for (size_t i = 0; i < json_array_size(points) && i < COLOURS; i++) {
        const json_t *series = json_at(point_run(json_array_get(points, i), study, 0), "series");
        json_t *label = point_label(json_array_get(points, i), "", false);
        plot_curve(&plot, THIN_LINE, (int)i, json_string_value(label));
        for (size_t j = 0; j < json_array_size(json_at(series, "seconds")); j++)
            plot_point(&plot, json_number_item(json_at(series, "seconds"), j),
                       json_number_item(json_at(series, "gvt"), j));
        json_decref(label);
    }
    plot_finish(&plot, page);
}
