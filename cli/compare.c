#include "cli/commands.h"
#include "cli/common/fields.h"
#include "cli/compare/pairs.h"
#include "cli/study/document.h"
#include "cli/study/point.h"
#include "cli/study/tables.h"
#include "cli/study/winner.h"

#include <math.h>

/* One slow or stuck pair must not hold up the rest, nor a model that never ends the whole. */
enum { ENDLESS_SECONDS = 60, LEAST_SECONDS = 10, MOST_SLOWDOWN = 30 };

static const struct flag flags[] = {
    {"--repeat", "N", "runs of each pair; the median counts (default 1)"},
    {"--timeout", "SECONDS", "for each run (default: 30 times the sequential run, at least 10)"},
    {0},
};

static void run_pairs(struct study *study)
{
    study->endless_timeout = ENDLESS_SECONDS;
    study_run(study, 0);
    if (!point_is_open(json_array_get(study->points, 0)))
        return;
    double sequential = isfinite(study->last_seconds) ? study->last_seconds : 0;
    if (!study->timeout) {
        study->timeout = (int64_t)fmax(LEAST_SECONDS, ceil(MOST_SLOWDOWN * sequential));
        study->unranked_timeout = 2 + (int64_t)(2 * sequential);
    }
    study_run_rest(study, 1);
}

/* 0 for a point that is in no ranking, so that those keep their order at the end. */
static double merit(const json_t *point)
{
    bool counts = point_is(point, "finished") && json_is_true(json_at(point, "ranked"));
    return counts ? 1 + json_number_at(point, "median.rate") : 0;
}

static void rank(json_t *points)
{
    double sequential = json_number_at(json_array_get(points, 0), "median.rate");
    for (size_t i = 0; i < json_array_size(points); i++) {
        json_t *point = json_array_get(points, i);
        double speedup = json_number_at(point, "median.rate") / sequential;
        json_object_set_new(point, "speedup", number_to_json(speedup));
        size_t place = i;
        while (place && merit(json_array_get(points, place - 1)) < merit(point))
            place--;
        json_array_insert(points, place, point);
        json_array_remove(points, i + 1);
    }
    for (size_t i = 0; i < json_array_size(points) && merit(json_array_get(points, i)) > 0; i++)
        json_object_set_new(json_array_get(points, i), "rank", json_integer((json_int_t)i + 1));
}

static void print_comparison(const json_t *document)
{
    print_study(document);
    json_t *winner = json_at(document, "winner");
    if (!winner)
        return;
    json_t *lines = config_lines(winner);
    json_t *verdict = winner_verdict(document);
    printf("\n%s\n\n%s", json_string_value(verdict), json_string_value(lines));
    json_decref(verdict);
    json_decref(lines);
}

static int compare(const struct args *args)
{
    struct study study;
    int status = study_open(&study, args);
    if (status)
        return status;
    study_discard_output(&study);
    status = add_pairs(&study);
    if (status) {
        study_close(&study);
        return status;
    }
    run_pairs(&study);
    json_t *document = study_conclude(&study);
    study_close(&study);
    json_object_set_new(document, "keys", json_pack("[s, s]", "sync", "gvt"));
    rank(json_at(document, "points"));
    name_winner(document);
    if (!args->json && !args->quiet)
        print_comparison(document);
    return study_finish(args, document);
}

const struct command compare_command = {
    .name = "compare",
    .operand = "[FILE]",
    .max_operands = 1,
    .needs_config = true,
    .summary = "Ranks every usable sync and GVT pair, and checks that they agree.",
    .flags = flags,
    .run = compare,
};
