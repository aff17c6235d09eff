#include "cli/report/run_plots.h"

#include "cli/common/fields.h"
#include "cli/common/profile.h"
#include "cli/report/limit.h"
#include "cli/report/plot.h"

#include <math.h>
#include <string.h>

enum { MOST_LINES = COLOURS, MOST_INTERVALS = 48, SNAPSHOTS = 4 };

/* What the plots of one run share. */
struct view {
    struct page *page;
    const json_t *run;
    size_t samples;
    size_t workers;
    const char *clock;
    char time[64]; /* the label of simulated time */
};

static double series_at(const struct view *view, const char *name, size_t sample)
{
    return json_number_item(json_at(json_at(view->run, "series"), name), sample);
}

static void plot_series(struct plot *plot, const struct view *view, const char *name, double scale)
{
    for (size_t i = 0; i < view->samples; i++)
        plot_point(plot, series_at(view, "seconds", i), scale * series_at(view, name, i));
}

static void plot_progress(const struct view *view)
{
    struct plot plot = {.title = "Progress",
                        .note = "Everything before the GVT is committed.",
                        .x_label = view->clock,
                        .plans = json_at(view->run, "tuning"),
                        .y_label = view->time,
                        .floating = true};
    plot_curve(&plot, LINE, BLUE, "mean local time");
    for (size_t i = 0; i < view->samples; i++)
        plot_point(&plot, series_at(view, "seconds", i), shape_at(view->run, i).mean);
    plot_curve(&plot, DASHED_LINE, BLACK, "GVT");
    plot_series(&plot, view, "gvt", 1);
    plot_finish(&plot, view->page);
}

static void plot_each_lead(struct plot *plot, const struct view *view)
{
    for (size_t worker = 0; worker < view->workers; worker++) {
        char name[32];
        snprintf(name, sizeof name, "worker %zu", worker);
        plot_curve(plot, THIN_LINE, (int)worker, name);
        for (size_t i = 0; i < view->samples; i++)
            plot_point(plot, series_at(view, "seconds", i),
                       local_time_at(view->run, worker, i) - series_at(view, "gvt", i));
    }
}

static void plot_range_of_leads(struct plot *plot, const struct view *view)
{
    static const char *const names[] = {"foremost worker", "mean", "hindmost worker"};
    for (int curve = 0; curve < 3; curve++) {
        plot_curve(plot, THIN_LINE, curve, names[curve]);
        for (size_t i = 0; i < view->samples; i++) {
            struct shape shape = shape_at(view->run, i);
            plot_point(plot, series_at(view, "seconds", i),
                       (double[]){shape.max, shape.mean, shape.min}[curve] -
                           series_at(view, "gvt", i));
        }
    }
}

static void plot_leads(const struct view *view)
{
    struct plot plot = {.title = "Time profile",
                        .note = "How far each worker was ahead of the GVT.",
                        .x_label = view->clock,
                        .plans = json_at(view->run, "tuning"),
                        .y_label = view->time};
    if (view->workers <= MOST_LINES)
        plot_each_lead(&plot, view);
    else
        plot_range_of_leads(&plot, view);
    plot_finish(&plot, view->page);
}

static void plot_snapshots(const struct view *view)
{
    struct plot plot = {.title = "Shape of the profile",
                        .note = "Each worker's lead over the hindmost, at a few moments.",
                        .x_label = "worker",
                        .y_label = view->time,
                        .whole_x = true};
    for (size_t shot = 0; shot < SNAPSHOTS; shot++) {
        size_t sample = view->samples * (shot + 1) / (SNAPSHOTS + 1);
        double min = shape_at(view->run, sample).min;
        plot_curve(&plot, THIN_LINE, (int)shot,
                   format_as(series_at(view, "seconds", sample), AS_SECONDS).text);
        for (size_t worker = 0; worker < view->workers; worker++)
            plot_point(&plot, (double)worker, local_time_at(view->run, worker, sample) - min);
    }
    plot_finish(&plot, view->page);
}

static void plot_width(const struct view *view)
{
    struct plot plot = {.title = "Width of the profile",
                        .note = "The standard deviation of the local times.",
                        .x_label = view->clock,
                        .plans = json_at(view->run, "tuning"),
                        .y_label = view->time};
    plot_curve(&plot, LINE, BLUE, NULL);
    for (size_t i = 0; i < view->samples; i++)
        plot_point(&plot, series_at(view, "seconds", i), shape_at(view->run, i).width);
    plot_finish(&plot, view->page);
}

/* Over a few samples, since one alone is noisy. */
struct interval {
    double middle;
    double seconds;
    double processed;
    double kept;
};

static size_t stride_of(const struct view *view)
{
    return view->samples / MOST_INTERVALS + 1;
}

static struct interval interval_to(const struct view *view, size_t last)
{
    size_t first = last - stride_of(view);
    double seconds = series_at(view, "seconds", last) - series_at(view, "seconds", first);
    double processed = series_at(view, "processed", last) - series_at(view, "processed", first);
    double undone = series_at(view, "rolled_back", last) - series_at(view, "rolled_back", first);
    return (struct interval){series_at(view, "seconds", first) + seconds / 2, seconds, processed,
                             fmax(0, processed - undone)};
}

static void plot_rate(const struct view *view, bool speculates)
{
    struct plot plot = {.title = "Rate",
                        .note = "Of all workers together.",
                        .x_label = view->clock,
                        .plans = json_at(view->run, "tuning"),
                        .y_label = "events per second"};
    for (int kept = !speculates; kept < 2; kept++) {
        plot_curve(&plot, LINE, kept ? BLUE : GREY, !speculates ? NULL : kept ? "kept" : "run");
        for (size_t i = stride_of(view); i < view->samples; i += stride_of(view)) {
            struct interval interval = interval_to(view, i);
            plot_point(&plot, interval.middle,
                       (kept ? interval.kept : interval.processed) / interval.seconds);
        }
    }
    plot_finish(&plot, view->page);
}

static void plot_efficiency(const struct view *view)
{
    struct plot plot = {.title = "Efficiency",
                        .note = "The share of events that were not rolled back.",
                        .x_label = view->clock,
                        .plans = json_at(view->run, "tuning"),
                        .y_label = "percent",
                        .percent = true};
    plot_curve(&plot, LINE, GREEN, NULL);
    for (size_t i = stride_of(view); i < view->samples; i += stride_of(view)) {
        struct interval interval = interval_to(view, i);
        plot_point(&plot, interval.middle, 100 * interval.kept / interval.processed);
    }
    plot_finish(&plot, view->page);
}

static void plot_load(const struct view *view)
{
    static const struct {
        const char *name;
        int colour;
    } parts[] = {{"committed events", BLUE}, {"events rolled back", ORANGE}, {"idle", GREY}};
    struct plot plot = {.title = "Load per worker",
                        .note = "Where each worker's time went.",
                        .x_label = "worker",
                        .y_label = "percent",
                        .whole_x = true,
                        .percent = true,
                        .column_width = 1};
    for (size_t part = 0; part < 3; part++) {
        plot_curve(&plot, COLUMNS, parts[part].colour, parts[part].name);
        for (size_t worker = 0; worker < json_array_size(json_at(view->run, "workers")); worker++) {
            struct usage usage = worker_usage(view->run, worker);
            const double edges[] = {0, 100 * usage.useful, 100 * (1 - usage.idle), 100};
            plot_range(&plot, (double)worker, edges[part + 1], edges[part], edges[part + 1]);
        }
    }
    plot_finish(&plot, view->page);
}

static void plot_memory(const struct view *view)
{
    struct plot plot = {.title = "Memory",
                        .note = "What counts against memory_limit, in the first process.",
                        .x_label = view->clock,
                        .plans = json_at(view->run, "tuning"),
                        .y_label = "MiB"};
    plot_curve(&plot, LINE, PURPLE, NULL);
    plot_series(&plot, view, "memory", 1.0 / (1 << 20));
    plot_finish(&plot, view->page);
}

void plot_run(struct page *page, const json_t *run)
{
    struct view view = {
        .page = page,
        .run = run,
        .samples = json_array_size(json_at(run, "series.seconds")),
        .workers = json_array_size(json_at(run, "series.local_time")),
        .clock = json_at(run, "schedule") ? "seconds of the virtual clock" : "seconds",
    };
    const char *unit = json_text_at(run, "unit");
    snprintf(view.time, sizeof view.time,
             *unit && strlen(unit) < 32 ? "simulated time (%s)" : "simulated time", unit);
    if (json_array_size(json_at(run, "tuning")) > 1)
        page_text(page, "p class=note", "Dotted lines mark the changes of plan.");
    page_open(page, "div class=plots");
    if (view.samples > 2) {
        if (view.workers > 1)
            plot_leads(&view);
        plot_rate(&view, json_number_at(run, "events.rolled_back") > 0);
        if (view.workers > 1)
            plot_efficiency(&view);
    }
    plot_load(&view);
    if (view.samples > 2) {
        plot_progress(&view);
        plot_memory(&view);
    }
    if (view.samples > 2 && view.workers > 2) {
        plot_snapshots(&view);
        plot_width(&view);
    }
    page_close(page, "div");
    if (view.samples <= 2)
        page_text(page, "p class=note", "The run was too short for plots over time.");
}
