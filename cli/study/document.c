#include "cli/study/document.h"

#include "cli/common/fields.h"
#include "cli/common/signals.h"
#include "cli/common/table.h"
#include "cli/study/intervals.h"
#include "cli/study/medians.h"
#include "cli/study/point.h"

/* In the order in which they began, which with several jobs is not that in which they ended. */
static json_t *read_spool(FILE *spool)
{
    json_t *entries = json_array();
    rewind(spool);
    for (json_t *entry; (entry = json_loadf(spool, JSON_DISABLE_EOF_CHECK, NULL));) {
        size_t place = json_array_size(entries);
        while (place &&
               json_number_item(json_array_get(entries, place - 1), 2) > json_number_item(entry, 2))
            place--;
        json_array_insert_new(entries, place, entry);
    }
    return entries;
}

static json_t *gather_runs(struct study *study)
{
    json_t *runs = json_array();
    json_t *entries = read_spool(study->spool);
    for (size_t i = 0; i < json_array_size(entries); i++) {
        const json_t *entry = json_array_get(entries, i);
        json_t *point = json_array_get(study->points, (size_t)json_number_item(entry, 0));
        json_array_append_new(json_at(point, "runs"), json_integer((json_int_t)i));
        json_array_append(runs, json_array_get(entry, 1));
    }
    json_decref(entries);
    return runs;
}

static void put_outcome(json_t *document, const json_t *points)
{
    const json_t *failed = first_point_that(points, "failed");
    const json_t *skipped = first_point_that(points, "skipped");
    const json_t *cause = failed ? failed : first_point_that(points, "finished") ? NULL : skipped;
    const char *status = stop_signal() ? "interrupted" : cause ? "error" : "finished";
    json_object_set_new(document, "status", json_string(status));
    if (cause && !stop_signal())
        json_object_set(document, "error", json_at(cause, "reason"));
}

json_t *study_conclude(struct study *study)
{
    json_t *runs = gather_runs(study);
    json_t *skipped = json_array();
    json_t *answers = json_object();
    for (size_t i = 0; i < json_array_size(study->points); i++) {
        json_t *point = json_array_get(study->points, i);
        point_sum_up(point, runs, answers);
        if (study->seeds)
            point_add_intervals(point, runs);
        if (study->jobs > 1)
            json_object_set_new(point, "shared", json_true());
        if (point_is(point, "skipped"))
            json_array_append_new(skipped,
                                  json_pack("{s:O, s:O}", "config", json_at(point, "settings"),
                                            "reason", json_at(point, "reason")));
    }
    json_decref(answers);
    json_t *document = json_object();
    put_outcome(document, study->points);
    json_object_set_new(document, "repeat", json_integer(study->repeat));
    if (study->seeds)
        json_object_set_new(document, "seeds", json_integer(study->seeds));
    if (study->jobs > 1) {
        json_object_set_new(document, "jobs", json_integer(study->jobs));
        json_object_set_new(document, "shared", json_true());
    }
    json_object_set(document, "points", study->points);
    json_object_set_new(document, "skipped", skipped);
    json_object_set_new(document, "runs", runs);
    return document_to_json(study->args->command->name, document);
}

static void complain(const json_t *point, bool named)
{
    fputs("weft: ", stderr);
    if (named) {
        print_plain(point_name(point).text, stderr);
        fprintf(stderr, " %s: ", json_text_at(point, "status"));
    }
    print_plain(json_text_at(point, "reason"), stderr);
    putc('\n', stderr);
}

int study_finish(const struct args *args, json_t *document)
{
    const json_t *points = json_at(document, "points");
    bool failed = first_point_that(points, "failed") != NULL;
    bool refused = !failed && json_at(document, "error");
    fflush(stdout);
    if (refused)
        complain(first_point_that(points, "skipped"), false);
    /* CSV and JSON go to a program, so the user hears of what was skipped here. */
    bool unseen = !refused && !args->quiet && (args->json || args_value(args, "--csv"));
    for (size_t i = 0; i < json_array_size(points); i++) {
        const json_t *point = json_array_get(points, i);
        if (point_is(point, "failed") || (unseen && point_is(point, "skipped")))
            complain(point, true);
    }
    if (args->json)
        print_json(json_incref(document));
    json_decref(document);
    return exit_status(stop_signal() ? WEFT_INTERRUPTED
                       : failed      ? WEFT_FAILED
                       : refused     ? WEFT_BAD_INPUT
                                     : WEFT_OK);
}
