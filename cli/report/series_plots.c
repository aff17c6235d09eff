#include "cli/report/series_plots.h"

#include "cli/common/fields.h"
#include "cli/common/statistics.h"
#include "cli/report/plot.h"
#include "cli/study/intervals.h"
#include "cli/study/point.h"

#include <math.h>
#include <string.h>

enum { MOST_PLOTS = 12, MOST_OF_A_STUDY = 6, MOST_TOGETHER = 4, LIKE_SIZES = 12 };

static void add_arrays(json_t *arrays, const char *prefix, json_t *group)
{
    const char *name = NULL;
    json_t *member = NULL;
    json_object_foreach (group, name, member) {
        json_t *path = path_below(prefix, name);
        if (path && json_is_array(member))
            json_object_set(arrays, json_string_value(path), member);
        else if (path)
            add_arrays(arrays, json_string_value(path), member);
        json_decref(path);
    }
}

/* A new object of them, by their paths. */
static json_t *series_of(const json_t *run)
{
    json_t *arrays = json_object();
    add_arrays(arrays, "", json_at(run, "model_series"));
    json_object_del(arrays, "time");
    return arrays;
}

struct label {
    char text[80];
};

static struct plot plot_over_time(const json_t *run, struct label *label)
{
    const char *unit = json_text_at(run, "unit");
    snprintf(label->text, sizeof label->text,
             *unit && strlen(unit) < 32 ? "simulated time (%s)" : "simulated time", unit);
    double warmup = json_number_at(run, "config.warmup");
    return (struct plot){.x_label = label->text,
                         .mark = warmup,
                         .note = warmup > 0 ? "The dotted line ends the warm-up." : NULL};
}

/* ---- Of a run ---- */

static double size_of(const json_t *values)
{
    double size = 0;
    for (size_t i = 0; i < json_array_size(values); i++)
        size = fmax(size, fabs(json_number_item(values, i)));
    return size;
}

/* Draws the first of the series with those that suit it, and removes them. */
static void plot_alike(struct page *page, const json_t *run, json_t *left)
{
    const json_t *times = json_at(run, "model_series.time");
    const char *unit = unit_of_result(run, json_object_iter_key(json_object_iter(left)));
    double size = size_of(json_object_iter_value(json_object_iter(left)));
    struct label label;
    struct plot plot = plot_over_time(run, &label);
    json_t *title = json_string("");
    int count = 0;
    const char *name = NULL;
    json_t *values = NULL;
    void *next = NULL;
    json_object_foreach_safe(left, next, name, values)
    {
        double own = size_of(values);
        if (count && (count == MOST_TOGETHER || own > size * LIKE_SIZES ||
                      size > own * LIKE_SIZES || strcmp(unit, unit_of_result(run, name)) != 0))
            continue;
        append_text(title, "%s%s", count ? ", " : "", name);
        plot_curve(&plot, LINE, count++, name);
        for (size_t i = 0; i < json_array_size(values); i++)
            plot_point(&plot, json_number_item(times, i), json_number_item(values, i));
        json_object_del(left, name);
    }
    plot.title = json_string_value(title);
    plot.y_label = *unit ? unit : count == 1 ? plot.title : "total over all LPs";
    plot_finish(&plot, page);
    json_decref(title);
}

void plot_series_of_run(struct page *page, const json_t *run)
{
    json_t *left = series_of(run);
    for (int i = 0; i < MOST_PLOTS && json_object_size(left); i++)
        plot_alike(page, run, left);
    if (json_object_size(left))
        page_text(page, "p class=note", "The result has %zu more series.", json_object_size(left));
    json_decref(left);
}

/* ---- Of a study ---- */

/* Its samples are evenly spaced. A run that has ended keeps its last value, and a counter that was
 * 0 throughout has no series. */
static double value_at(const json_t *run, const char *name, double time)
{
    const json_t *values = json_at(json_at(run, "model_series"), name);
    double place = round(time / json_number_item(json_at(run, "model_series.time"), 1));
    if (!json_array_size(values))
        return json_at(run, "model_series") ? 0 : NAN;
    return json_number_item(values,
                            (size_t)fmin(fmax(place, 0), (double)json_array_size(values) - 1));
}

/* The longest run has the widest interval, so every run has a sample at each of its times. */
static void plot_mean(struct plot *plot, const json_t *study, const json_t *point, const char *name)
{
    size_t runs = json_array_size(json_at(point, "runs"));
    size_t seeds = (size_t)json_integer_at(point, "seeds");
    const json_t *times = NULL;
    double latest = -1;
    for (size_t i = 0; i < runs; i++) {
        const json_t *own = json_at(point_run(point, study, i), "model_series.time");
        times = size_of(own) > latest ? own : times;
        latest = fmax(latest, size_of(own));
    }
    for (size_t at = 0; at < json_array_size(times); at++) {
        struct mean mean = {0};
        for (size_t i = 0; i < runs && i < (seeds ? seeds : 1); i++)
            mean_add(&mean,
                     value_at(point_run(point, study, i), name, json_number_item(times, at)));
        plot_range(plot, json_number_item(times, at), mean_of(&mean),
                   mean_of(&mean) - mean_interval(&mean), mean_of(&mean) + mean_interval(&mean));
    }
}

void plot_series_of_study(struct page *page, const json_t *study, const json_t *points)
{
    const json_t *first = point_run(json_array_get(points, 0), study, 0);
    json_t *series = series_of(first);
    int count = 0;
    const char *name = NULL;
    json_t *values = NULL;
    json_object_foreach (series, name, values) {
        if (count++ == MOST_OF_A_STUDY)
            break;
        struct label label;
        struct plot plot = plot_over_time(first, &label);
        json_t *title = json_sprintf("%s over time", name);
        plot.title = json_string_value(title);
        plot.y_label = *unit_of_result(first, name) ? unit_of_result(first, name) : name;
        if (json_at(study, "seeds"))
            plot.note = "The mean and its 95% interval. A run that has ended keeps its last value.";
        for (size_t i = 0; i < json_array_size(points) && i < COLOURS; i++) {
            json_t *curve = point_label(json_array_get(points, i), "", true);
            plot_curve(&plot, BANDED_LINE, (int)i, json_string_value(curve));
            plot_mean(&plot, study, json_array_get(points, i), name);
            json_decref(curve);
        }
        plot_finish(&plot, page);
        json_decref(title);
    }
    json_decref(series);
}
