#include "cli/common/fields.h"
#include "cli/report/limit.h"
#include "cli/report/pages.h"
#include "cli/report/series_plots.h"
#include "cli/report/study_plots.h"
#include "cli/study/intervals.h"
#include "cli/study/medians.h"
#include "cli/study/point.h"
#include "cli/study/tables.h"
#include "cli/study/winner.h"

#include <string.h>

static void put_remarks(struct page *page, const json_t *study)
{
    json_t *remarks = study_remarks(study);
    for (size_t i = 0; i < json_array_size(remarks); i++)
        page_text(page, "p class=note", "%s", json_string_value(json_array_get(remarks, i)));
    json_decref(remarks);
    if (json_at(study, "error"))
        page_text(page, "p class=alarm", "%s", json_text_at(study, "error"));
}

static void put_table(struct page *page, const json_t *study, const json_t *points)
{
    struct columns columns = study_columns(study);
    page_table(page, columns.items, points);
    columns_free(&columns);
}

static void put_reasons(struct page *page, const json_t *points)
{
    static const struct column columns[] = {{"settings", "settings", AS_TEXT},
                                            {"status", "status", AS_TEXT},
                                            {"why", "why", AS_TEXT},
                                            {0}};
    json_t *rows = json_array();
    for (size_t i = 0; i < json_array_size(points); i++) {
        const json_t *point = json_array_get(points, i);
        json_array_append_new(
            rows, json_pack("{s:o, s:O?, s:O?}", "settings", point_label(point, "", true), "status",
                            json_at(point, "status"), "why", json_at(point, "reason")));
    }
    page_section(page, "Skipped or failed", columns, rows);
}

static void put_limits(struct page *page, const json_t *study, const json_t *points)
{
    static const struct column columns[] = {
        {"pair", "pair", AS_TEXT}, {"first run", "limit", AS_TEXT}, {0}};
    json_t *rows = json_array();
    for (size_t i = 0; i < json_array_size(points); i++) {
        const json_t *point = json_array_get(points, i);
        json_array_append_new(
            rows, json_pack("{s:o, s:o}", "pair", point_label(point, "", false), "limit",
                            text_to_json(limit_of(point_run(point, study, 0)).text)));
    }
    page_section(page, "What limited each", columns, rows);
}

static void put_ending(struct page *page, const json_t *study)
{
    json_t *stopped = points_with(study, "reason");
    put_reasons(page, stopped);
    json_decref(stopped);
    page_details(page, "Settings of the first run",
                 json_at(json_array_get(json_at(study, "runs"), 0), "config"));
}

static const char *model_of(const json_t *study)
{
    const char *model = json_text_at(json_array_get(json_at(study, "runs"), 0), "config.model");
    return *model ? basename(model) : "a model";
}

void report_comparison(struct page *page, json_t *study)
{
    json_t *points = points_with(study, "median");
    page_begin(page, "Algorithms compared on %s", model_of(study));
    put_remarks(page, study);
    if (json_at(study, "winner")) {
        json_t *lines = config_lines(json_at(study, "winner"));
        json_t *verdict = winner_verdict(study);
        page_text(page, "p class=verdict", "%s", json_string_value(verdict));
        json_decref(verdict);
        page_text(page, "pre", "%s", json_string_value(lines));
        json_decref(lines);
    }
    put_table(page, study, points);
    page_open(page, "div class=plots");
    plot_measures(page, study, points);
    plot_races(page, study, points);
    page_close(page, "div");
    put_limits(page, study, points);
    put_ending(page, study);
    json_decref(points);
}

/* A new array of the finished points, where those that differ only in the seed have become one. */
static json_t *joined_over_seeds(const json_t *study)
{
    const json_t *points = json_at(study, "points");
    json_t *by_label = json_object();
    json_t *joined = json_array();
    for (size_t i = 0; i < json_array_size(points); i++) {
        const json_t *point = json_array_get(points, i);
        json_t *label = point_label(point, "seed", true);
        if (point_is(point, "finished") && !json_object_get(by_label, json_string_value(label))) {
            json_t *fresh = json_pack("{s:o?, s:[]}", "settings",
                                      json_copy(json_at(point, "settings")), "runs");
            json_object_del(json_at(fresh, "settings"), "seed");
            json_object_set(by_label, json_string_value(label), fresh);
            json_array_append_new(joined, fresh);
        }
        if (point_is(point, "finished"))
            json_array_append(json_at(json_object_get(by_label, json_string_value(label)), "runs"),
                              json_array_get(json_at(point, "runs"), 0));
        json_decref(label);
    }
    json_decref(by_label);
    return joined;
}

/* A new reference to the study as it is shown: seeds are replications, and never an axis. */
static json_t *with_replications(json_t *study)
{
    if (!json_at(json_array_get(json_at(study, "points"), 0), "settings.seed"))
        return json_incref(study);
    json_t *shown = json_copy(study);
    json_t *points = joined_over_seeds(study);
    json_t *answers = json_object();
    for (size_t i = 0; i < json_array_size(points); i++) {
        point_sum_up(json_array_get(points, i), json_at(study, "runs"), answers);
        point_add_intervals(json_array_get(points, i), json_at(study, "runs"));
    }
    json_decref(answers);
    json_object_set_new(shown, "seeds", json_true());
    json_object_set_new(shown, "points", points);
    return shown;
}

static void put_results(struct page *page, const json_t *study, const json_t *points)
{
    struct columns columns = {0};
    json_t *rows = interval_rows(study, &columns);
    json_t *chief = chief_results(study, 1);
    if (json_array_size(chief))
        page_text(page, "h2", "The model's results");
    page_table(page, columns.items, rows);
    page_open(page, "div class=plots");
    plot_results(page, study, points);
    plot_series_of_study(page, study, points);
    page_close(page, "div");
    json_decref(chief);
    json_decref(rows);
    columns_free(&columns);
}

void report_sweep(struct page *page, json_t *study)
{
    json_t *shown = with_replications(study);
    json_t *points = points_with(shown, "median");
    json_t *as_run = points_with(study, "median");
    page_begin(page, "A sweep of %s", model_of(study));
    put_remarks(page, shown);
    put_results(page, shown, points);
    page_text(page, "h2", "How the runs went");
    page_open(page, "div class=plots");
    plot_measures(page, shown, points);
    page_close(page, "div");
    put_table(page, study, as_run);
    put_ending(page, study);
    json_decref(as_run);
    json_decref(points);
    json_decref(shown);
}
