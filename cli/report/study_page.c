#include "cli/common/fields.h"
#include "cli/report/limit.h"
#include "cli/report/pages.h"
#include "cli/report/study_plots.h"
#include "cli/study/point.h"
#include "cli/study/tables.h"
#include "cli/study/winner.h"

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
    return *model ? model : "a model";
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

void report_sweep(struct page *page, json_t *study)
{
    json_t *points = points_with(study, "median");
    page_begin(page, "A sweep of %s", model_of(study));
    put_remarks(page, study);
    page_open(page, "div class=plots");
    plot_measures(page, study, points);
    page_close(page, "div");
    put_table(page, study, points);
    put_ending(page, study);
    json_decref(points);
}
