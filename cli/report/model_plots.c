#include "cli/report/model_plots.h"

#include "cli/common/fields.h"
#include "cli/report/plot.h"
#include "cli/report/series_plots.h"
#include "cli/study/intervals.h"

enum { MOST_HISTOGRAMS = 32, MOST_ROWS = 40 };

static void plot_histogram(struct page *page, const char *name, const char *label,
                           const json_t *histogram)
{
    char note[160];
    snprintf(note, sizeof note, "%s values; mean %.4g, median %.4g, 99th percentile %.4g.",
             format_as(json_number_at(histogram, "count"), AS_NUMBER).text,
             json_number_at(histogram, "mean"), json_number_at(histogram, "p50"),
             json_number_at(histogram, "p99"));
    double from = json_number_at(histogram, "bins.from");
    double width = json_number_at(histogram, "bins.width");
    if (!(width > 0 && width < 1e100))
        return;
    /* Bins of single whole numbers stand on them, and others between their edges. */
    bool whole = width == 1;
    struct plot plot = {.title = name,
                        .note = note,
                        .x_label = label,
                        .y_label = "count",
                        .whole_x = whole,
                        .column_width = width};
    const json_t *counts = json_at(histogram, "bins.counts");
    plot_curve(&plot, COLUMNS, BLUE, NULL);
    for (size_t i = 0; i < json_array_size(counts); i++)
        plot_range(&plot, from + ((double)i + (whole ? 0 : 0.5)) * width,
                   json_number_item(counts, i), 0, 0);
    plot_finish(&plot, page);
}

static void plot_entries(struct page *page, const char *name, const char *label, const json_t *each)
{
    json_t *title = json_sprintf("%s by entry", name);
    struct plot plot = {.title = json_string_value(title),
                        .note = "The mean of each.",
                        .x_label = "entry",
                        .y_label = label,
                        .whole_x = true,
                        .column_width = 1};
    plot_curve(&plot, COLUMNS, GREEN, NULL);
    for (size_t i = 0; i < json_object_size(each); i++) {
        char path[32];
        snprintf(path, sizeof path, "%zu.mean", i);
        plot_range(&plot, (double)i, json_number_at(each, path), 0, 0);
    }
    plot_finish(&plot, page);
    json_decref(title);
}

/* Gives `rows` one for each result, with a statistic's measures side by side. */
static void add_rows(json_t *rows, const json_t *run, json_t *group, const char *prefix)
{
    const char *name = NULL;
    json_t *member = NULL;
    json_object_foreach (group, name, member) {
        json_t *path = path_below(prefix, name);
        bool is_statistic =
            json_at(member, "bins.counts") || (json_at(member, "mean") && json_at(member, "last"));
        if (path && json_is_object(member) && !is_statistic) {
            add_rows(rows, run, member, json_string_value(path));
        } else if (path) {
            const char *unit = unit_of_result(run, json_string_value(path));
            json_array_append_new(rows, json_pack("{s:O, s:s*, s:O?, s:O}", "name", path, "unit",
                                                  *unit ? unit : NULL, "value",
                                                  is_statistic ? json_at(member, "mean") : member,
                                                  "all", member));
        }
        json_decref(path);
    }
}

static void plot_statistics(struct page *page, const json_t *rows)
{
    size_t found = 0;
    for (size_t i = 0; i < json_array_size(rows); i++) {
        const json_t *row = json_array_get(rows, i);
        const char *name = json_text_at(row, "name");
        const char *axis = *json_text_at(row, "unit") ? json_text_at(row, "unit") : name;
        if (json_at(row, "all.bins.counts") && ++found <= MOST_HISTOGRAMS)
            plot_histogram(page, name, axis, json_at(row, "all"));
        if (json_at(row, "all.each") && ++found <= MOST_HISTOGRAMS)
            plot_entries(page, name, axis, json_at(row, "all.each"));
    }
    if (found > MOST_HISTOGRAMS)
        page_text(page, "p class=note", "These are the first %d of %zu histograms and arrays.",
                  MOST_HISTOGRAMS, found);
}

void put_answer(struct page *page, const json_t *run)
{
    static const struct column columns[] = {
        {"result", "name", AS_TEXT},       {"value or mean", "value", AS_NUMBER},
        {"unit", "unit", AS_TEXT},         {"deviation", "all.deviation", AS_NUMBER},
        {"min", "all.min", AS_NUMBER},     {"median", "all.p50", AS_NUMBER},
        {"max", "all.max", AS_NUMBER},     {"last", "all.last", AS_NUMBER},
        {"count", "all.count", AS_NUMBER}, {0},
    };
    json_t *rows = json_array();
    add_rows(rows, run, json_at(run, "model"), "");
    if (json_array_size(rows) || json_object_size(json_at(run, "model_series")) > 1)
        page_text(page, "h2", "The model's results");
    json_t *first = json_array();
    for (size_t i = 0; i < json_array_size(rows) && i < MOST_ROWS; i++)
        json_array_append(first, json_array_get(rows, i));
    page_table(page, columns, first);
    page_details(page, "All results", json_at(run, "model"));
    page_open(page, "div class=plots");
    plot_series_of_run(page, run);
    plot_statistics(page, rows);
    page_close(page, "div");
    json_decref(first);
    json_decref(rows);
}
