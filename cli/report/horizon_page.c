#include "cli/common/fields.h"
#include "cli/horizon/fit.h"
#include "cli/horizon/tables.h"
#include "cli/report/pages.h"
#include "cli/report/plot.h"

#include <math.h>

enum { CURVE_POINTS = 100, MOST_MODELS = 8 };

static void plot_law(struct plot *plot, const struct law *law)
{
    for (int i = 0; i <= CURVE_POINTS; i++)
        plot_point(plot, (double)i / CURVE_POINTS, law_speed(law, (double)i / CURVE_POINTS));
}

static void plot_fit(struct plot *plot, const json_t *fit, int colour)
{
    if (!json_is_object(fit))
        return;
    plot_curve(plot, THIN_LINE, colour, NULL);
    plot_law(plot, &(struct law){.u0 = json_number_at(fit, "u0"),
                                 .q_c = json_number_at(fit, "q_c"),
                                 .exponent = json_number_at(fit, "exponent")});
}

/* Of the points whose F is `forward`, or of all if that is NaN. */
static void plot_speeds(struct plot *plot, const json_t *points, const char *speed, double forward)
{
    char error_name[32];
    snprintf(error_name, sizeof error_name, "%s_error", speed);
    for (size_t i = 0; i < json_array_size(points); i++) {
        const json_t *point = json_array_get(points, i);
        double own = json_number_at(point, "forward");
        double value = json_number_at(point, speed) / own;
        double error = json_number_at(point, error_name) / own;
        if (isnan(forward) || own == forward)
            plot_range(plot, json_number_at(point, "q"), value, value - error, value + error);
    }
}

static bool is_optimistic(const json_t *model)
{
    return json_is_number(json_at(json_array_get(json_at(model, "points"), 0), "q"));
}

static void plot_speed_by_q(struct page *page, const json_t *models, const char *title,
                            const char *speed)
{
    struct plot plot = {.title = title,
                        .note = "Points are measured, and thin lines fitted.",
                        .x_label = "q = 1 / (1 + B)",
                        .y_label = "speed / F"};
    for (size_t i = 0; i < json_array_size(models) && i < MOST_MODELS; i++) {
        const json_t *model = json_array_get(models, i);
        if (!is_optimistic(model))
            continue;
        plot_fit(&plot, json_at(json_at(model, "fit"), speed), (int)i);
        plot_curve(&plot, MARKS, (int)i, json_text_at(model, "name"));
        plot_speeds(&plot, json_at(model, "points"), speed, NAN);
    }
    if (plot.curves) {
        plot_curve(&plot, DASHED_LINE, BLACK, "the fit of Ziganurova et al.");
        plot_law(&plot, &papers_law);
    }
    plot_finish(&plot, page);
}

/* The points of the first q have each F once. */
static void plot_collapse(struct page *page, const json_t *model)
{
    if (!is_optimistic(model) || !json_is_number(json_at(model, "collapse")))
        return;
    char note[80];
    snprintf(note, sizeof note, "Divided by F, the speeds of one q differ by at most %.2g.",
             json_number_at(model, "collapse"));
    struct plot plot = {.title = "Collapse over F",
                        .note = note,
                        .x_label = "q",
                        .y_label = "speed of the mean / F"};
    const json_t *points = json_at(model, "points");
    double first = json_number_at(json_array_get(points, 0), "q");
    for (size_t i = 0; json_number_at(json_array_get(points, i), "q") == first; i++) {
        double forward = json_number_at(json_array_get(points, i), "forward");
        char name[32];
        snprintf(name, sizeof name, "F = %g", forward);
        plot_curve(&plot, i ? MARKS : LINE, (int)i, name);
        plot_speeds(&plot, points, "mean_speed", forward);
    }
    plot_finish(&plot, page);
}

/* A curve for each q, at the first F. */
static void plot_over_steps(struct page *page, struct plot plot, const json_t *steps,
                            const json_t *points, const char *series)
{
    double forward = json_number_at(json_array_get(points, 0), "forward");
    int colour = 0;
    for (size_t i = 0; i < json_array_size(points); i++) {
        const json_t *point = json_array_get(points, i);
        if (json_number_at(point, "forward") != forward)
            continue;
        char name[32];
        snprintf(name, sizeof name, "q = %g", json_number_at(point, "q"));
        plot_curve(&plot, colour < COLOURS ? LINE : DASHED_LINE, colour,
                   json_is_number(json_at(point, "q")) ? name : NULL);
        colour++;
        for (size_t j = 0; j < json_array_size(steps); j++)
            plot_point(&plot, json_number_item(steps, j),
                       json_number_item(json_at(point, series), j));
    }
    plot_finish(&plot, page);
}

static void put_model(struct page *page, const json_t *steps, const json_t *model)
{
    const json_t *points = json_at(model, "points");
    const struct plot width = {.title = "Growth of the width",
                               .note = "The slope is the table's growth.",
                               .x_label = "step",
                               .y_label = "width",
                               .log_x = true,
                               .log_y = true};
    const struct plot minima = {.title = "Density of local minima",
                                .note = "The sites that are no later than either neighbour.",
                                .x_label = "step",
                                .y_label = "share of sites",
                                .log_x = true,
                                .floating = true};
    page_text(page, "h2", "%s: %s", json_text_at(model, "name"), json_text_at(model, "summary"));
    page_open(page, "div class=plots");
    plot_over_steps(page, width, steps, points, "series.width");
    plot_over_steps(page, minima, steps, points, "series.minima_density");
    plot_collapse(page, model);
    page_close(page, "div");
    page_table(page, growth_columns, points);
}

void report_horizon(struct page *page, json_t *study)
{
    const json_t *models = json_at(study, "models");
    page_begin(page, "The growth model of the time profile");
    page_text(page, "p class=note",
              "A ring of %.0f sites for %.0f steps; runs at each point: %.0f. Status: %s.",
              json_number_at(study, "config.sites"), json_number_at(study, "config.steps"),
              json_number_at(study, "config.repeat"), json_text_at(study, "status"));
    page_open(page, "div class=plots");
    plot_speed_by_q(page, models, "Speed of the mean", "mean_speed");
    plot_speed_by_q(page, models, "Speed of the minimum, the GVT", "min_speed");
    page_close(page, "div");
    page_section(page, "Fits of speed / F = u0 (q \u2212 q_c)^exponent", fit_columns,
                 fit_rows(study));
    for (size_t i = 0; i < json_array_size(models) && i < MOST_MODELS; i++)
        put_model(page, json_at(study, "steps"), json_array_get(models, i));
}
