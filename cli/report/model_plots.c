#include "cli/report/model_plots.h"

#include "cli/common/fields.h"
#include "cli/report/plot.h"

enum { MOST_HISTOGRAMS = 32 };

static void plot_histogram(struct page *page, const char *name, const json_t *histogram)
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
    struct plot plot = {
        .title = name, .note = note, .y_label = "count", .whole_x = whole, .column_width = width};
    const json_t *counts = json_at(histogram, "bins.counts");
    plot_curve(&plot, COLUMNS, BLUE, NULL);
    for (size_t i = 0; i < json_array_size(counts); i++)
        plot_range(&plot, from + ((double)i + (whole ? 0 : 0.5)) * width,
                   json_number_item(counts, i), 0, 0);
    plot_finish(&plot, page);
}

/* Counts in *found those that it has no room for, too. */
static void plot_histograms(struct page *page, json_t *group, const char *prefix, size_t *found)
{
    const char *name = NULL;
    json_t *member = NULL;
    json_object_foreach (group, name, member) {
        json_t *path = path_below(prefix, name);
        if (path && !json_at(member, "bins.counts"))
            plot_histograms(page, member, json_string_value(path), found);
        else if (path && ++*found <= MOST_HISTOGRAMS)
            plot_histogram(page, json_string_value(path), member);
        json_decref(path);
    }
}

void plot_model(struct page *page, json_t *model)
{
    size_t found = 0;
    page_open(page, "div class=plots");
    plot_histograms(page, model, "", &found);
    page_close(page, "div");
    if (found > MOST_HISTOGRAMS)
        page_text(page, "p class=note", "These are the first %d of %zu histograms.",
                  MOST_HISTOGRAMS, found);
}
