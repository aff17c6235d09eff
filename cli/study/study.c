#include "cli/study/study.h"

#include "cli/common/child.h"
#include "cli/common/fields.h"
#include "cli/common/progress.h"
#include "cli/common/signals.h"
#include "cli/common/table.h"
#include "cli/study/point.h"

#include <errno.h>
#include <string.h>
#include <sys/mman.h>

enum { GRACE_SECONDS = 5, HINT_SECONDS = 10 };

int study_open(struct study *study, const struct args *args)
{
    *study = (struct study){.args = args, .repeat = 1};
    if (args_integer(args, "--repeat", 1, 10000, &study->repeat) ||
        args_integer(args, "--timeout", 1, 100000000, &study->timeout))
        return WEFT_BAD_INPUT;
    study->spool = fdopen(memfd_create("results", MFD_CLOEXEC), "w+");
    if (!study->spool)
        return fail(args, WEFT_FAILED, "cannot make a file for the results: %s", strerror(errno));
    study->points = json_array();
    study->sim = session_new(args, args_operand(args, 0));
    weft_set(study->sim, "discard_output", "true");
    weft_set(study->sim, "checkpoint.path", "");
    weft_set(study->sim, "trace", "");
    return 0;
}

void study_close(struct study *study)
{
    weft_free(study->sim);
    json_decref(study->points);
    fclose(study->spool);
}

json_t *study_add(struct study *study, json_t *settings)
{
    json_t *point = json_pack("{s:o, s:n, s:[]}", "settings", settings, "status", "runs");
    json_array_append_new(study->points, point);
    return point;
}

/* ---- One run ---- */

struct watch {
    const struct study *study;
    const json_t *point;
    bool *hinted;
};

static bool is_on_short_time(const struct study *study, const json_t *point)
{
    return study->unranked_timeout && json_is_false(json_at(point, "ranked")) &&
           !json_text_is(point, "settings.sync", "auto");
}

static bool has_had_enough(const void *context, const weft_progress *progress)
{
    const struct watch *watch = context;
    const struct study *study = watch->study;
    bool endless = progress->end < 0;
    int64_t limit = study->timeout || !endless ? study->timeout : study->endless_timeout;
    limit = is_on_short_time(study, watch->point) ? study->unranked_timeout : limit;
    if (endless && !study->timeout && study->runs_begun == 1 && !study->args->quiet &&
        progress->seconds > HINT_SECONDS && !*watch->hinted) {
        progress_clear(&(struct progress){.shown = progress_wanted()});
        fputs("weft: warning: there is no end_time, so this run ends only if its events run out\n",
              stderr);
        *watch->hinted = true;
    }
    return limit && progress->seconds > (double)limit;
}

static struct child_outcome run_child(const struct study *study, json_t *point, const char *label)
{
    json_t *assignments = point_assignments(point);
    const char *settings[MOST_SETTINGS + 1] = {0};
    for (size_t i = 0; i < MOST_SETTINGS; i++)
        settings[i] = json_string_value(json_array_get(assignments, i));
    const struct child_plan plan = {
        .settings = settings,
        .label = label,
        .quiet = study->args->quiet,
        .no_warnings = study->runs_begun > (int64_t)json_array_size(study->points),
        .patience = study->timeout ? study->timeout + GRACE_SECONDS : 0,
        .expendable = true,
        .enough = has_had_enough,
        .context = &(struct watch){study, point, &(bool){false}},
    };
    struct child_outcome outcome = child_run(study->sim, &plan);
    json_decref(assignments);
    return outcome;
}

static void judge(const struct study *study, json_t *point, struct child_outcome outcome)
{
    const json_t *result = outcome.result;
    bool endless = json_is_null(json_at(result, "config.end_time")) ||
                   json_text_is(result, "config.end_time", "never");
    if (outcome.status == WEFT_INTERRUPTED && is_on_short_time(study, point))
        point_end(point, "skipped", "it has one worker, and is far slower than the sequential run");
    else if (outcome.status == WEFT_INTERRUPTED)
        point_end(point, "skipped",
                  "it was stopped after %s, at time %s%s; --timeout gives it longer",
                  format_seconds(json_number_at(result, "seconds.run")).text,
                  format_time(json_number_at(result, "time"), json_text_at(result, "unit")).text,
                  endless ? ", and there is no end_time" : "");
    else if (outcome.status != WEFT_OK)
        point_end(point, outcome.status == WEFT_FAILED ? "failed" : "skipped", "%s",
                  json_text_at(result, "error"));
}

static void tell(const json_t *point, const char *label, const json_t *result)
{
    print_plain(label, stderr);
    if (point_is_open(point))
        fprintf(stderr, ": %s events/s\n", format_rate(json_number_at(result, "rate")).text);
    else
        fprintf(stderr, ": %s\n", json_text_at(point, "status"));
}

void study_run(struct study *study, size_t index)
{
    json_t *point = json_array_get(study->points, index);
    study->runs_begun++;
    if (!point_is_open(point) || stop_signal())
        return;
    char label[256];
    snprintf(label, sizeof label, "[%lld/%lld] %s", (long long)study->runs_begun,
             (long long)study->repeat * (long long)json_array_size(study->points),
             point_name(point).text);
    struct child_outcome outcome = run_child(study, point, label);
    if (stop_signal() && outcome.status != WEFT_OK) {
        progress_clear(&(struct progress){.shown = !study->args->quiet && progress_wanted()});
        json_decref(outcome.result);
        return;
    }
    judge(study, point, outcome);
    study->last_seconds = json_number_at(outcome.result, "seconds.setup") +
                          json_number_at(outcome.result, "seconds.run");
    if (!study->args->quiet)
        tell(point, label, outcome.result);
    json_t *entry = json_pack("[I, o]", (json_int_t)index, outcome.result);
    if ((outcome.status == WEFT_OK || outcome.status == WEFT_FAILED) &&
        (json_dumpf(entry, study->spool, JSON_COMPACT) != 0 || fflush(study->spool) != 0))
        point_end(point, "failed", "cannot keep the result: %s", strerror(errno));
    json_decref(entry);
}

void study_run_rest(struct study *study, size_t first_point)
{
    for (int64_t pass = 0; pass < study->repeat; pass++)
        for (size_t i = pass ? 0 : first_point; i < json_array_size(study->points); i++)
            study_run(study, i);
}
