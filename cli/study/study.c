#include "cli/study/study.h"

#include "cli/common/child.h"
#include "cli/common/fields.h"
#include "cli/common/progress.h"
#include "cli/common/signals.h"
#include "cli/common/table.h"
#include "cli/study/point.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { GRACE_SECONDS = 5, HINT_SECONDS = 10 };

int study_open(struct study *study, const struct args *args)
{
    *study = (struct study){.args = args, .repeat = 1, .jobs = 1};
    if (args_integer(args, "--repeat", 1, 10000, &study->repeat) ||
        args_integer(args, "--seeds", 1, 10000, &study->seeds) ||
        args_integer(args, "--jobs", 1, MOST_CHILDREN, &study->jobs) ||
        args_integer(args, "--timeout", 1, 100000000, &study->timeout))
        return WEFT_BAD_INPUT;
    study->spool = fdopen(memfd_create("results", MFD_CLOEXEC), "w+");
    if (!study->spool)
        return fail(args, WEFT_FAILED, "cannot make a file for the results: %s", strerror(errno));
    study->points = json_array();
    study->shares = json_array();
    study->files = json_object();
    bool branch = args_value(args, "--branch") != NULL;
    study->sim = session_new(args, branch ? NULL : args_operand(args, 0));
    if (branch)
        weft_branch(study->sim, args_operand(args, 0));
    return 0;
}

void study_discard_output(struct study *study)
{
    weft_set(study->sim, "discard_output", "true");
    weft_set(study->sim, "checkpoint.path", "");
    weft_set(study->sim, "trace", "");
}

void study_close(struct study *study)
{
    weft_free(study->sim);
    json_decref(study->points);
    json_decref(study->shares);
    json_decref(study->files);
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

/* One run of a point. */
struct job {
    size_t point;
    int64_t replication;
    bool repeats;
    int64_t number; /* in the order of starting */
    char label[256];
};

static uint64_t seed_of(const struct study *study, int64_t replication)
{
    return study->first_seed + (uint64_t)replication;
}

/* A value is one part of a file's name, and never a way to another folder. */
static void append_value(json_t *path, const char *value)
{
    bool only_dots = !value[strspn(value, ".")];
    for (size_t length = 0; *value; value += length + (value[length] != '\0')) {
        length = strcspn(value, only_dots ? "." : "/");
        append_text(path, "%.*s%s", (int)length, value, value[length] ? "_" : "");
    }
}

json_t *fill_in(const struct study *study, const char *text, const json_t *point,
                int64_t replication)
{
    json_t *filled = json_string("");
    while (*text) {
        size_t length = strcspn(text + 1, "{}") + 1;
        bool braced = *text == '{' && text[length] == '}';
        const json_t *value =
            braced ? json_object_getn(json_at(point, "settings"), text + 1, length - 1) : NULL;
        if (value)
            append_value(filled, json_string_value(value));
        else if (strncmp(text, "{seed}", 6) == 0)
            append_text(filled, "%" PRIu64, seed_of(study, replication));
        else
            append_text(filled, "%.*s", (int)(length + braced), text);
        text += length + braced;
    }
    return filled;
}

static json_t *assignments_of(const struct study *study, const json_t *point, const struct job *job)
{
    json_t *assignments = json_copy(study->shares);
    const char *key = NULL;
    json_t *path = NULL;
    json_object_foreach (job->repeats ? NULL : study->files, key, path) {
        json_t *filled = fill_in(study, json_string_value(path), point, job->replication);
        json_array_append_new(assignments, json_sprintf("%s=%s", key, json_string_value(filled)));
        json_decref(filled);
    }
    json_t *own = point_assignments(point);
    json_array_extend(assignments, own);
    json_decref(own);
    if (study->seeds)
        json_array_append_new(assignments,
                              json_sprintf("seed=%" PRIu64, seed_of(study, job->replication)));
    return assignments;
}

static struct child *start_child(const struct study *study, json_t *point, const struct job *job)
{
    json_t *assignments = assignments_of(study, point, job);
    const char **settings = calloc(json_array_size(assignments) + 1, sizeof *settings);
    if (!settings)
        exit(fail(study->args, WEFT_FAILED, "out of memory"));
    for (size_t i = 0; i < json_array_size(assignments); i++)
        settings[i] = json_string_value(json_array_get(assignments, i));
    const struct child_plan plan = {
        .settings = settings,
        .label = job->label,
        .quiet = study->args->quiet,
        .no_line = study->jobs > 1,
        .no_warnings = job->repeats || job->replication,
        .patience = study->timeout ? study->timeout + GRACE_SECONDS : 0,
        .expendable = true,
        .enough = has_had_enough,
        .context = &(struct watch){study, point, &(bool){false}},
    };
    struct child *child = child_start(study->sim, &plan);
    free(settings);
    json_decref(assignments);
    return child;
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

static int64_t replications(const struct study *study)
{
    return study->seeds ? study->seeds : 1;
}

/* NULL if its point needs no more runs. */
static struct child *begin_job(struct study *study, struct job *job)
{
    json_t *point = json_array_get(study->points, job->point);
    job->number = ++study->runs_begun;
    if (!point_is_open(point) || stop_signal())
        return NULL;
    char seed[32] = "";
    struct point_name name = point_name(point);
    if (study->seeds)
        snprintf(seed, sizeof seed, "%sseed=%" PRIu64, *name.text ? " " : "",
                 seed_of(study, job->replication));
    snprintf(job->label, sizeof job->label, "[%" PRId64 "/%" PRId64 "] %.160s%s", job->number,
             study->repeat * replications(study) * (int64_t)json_array_size(study->points),
             name.text, seed);
    return start_child(study, point, job);
}

static void end_job(struct study *study, const struct job *job, struct child_outcome outcome)
{
    json_t *point = json_array_get(study->points, job->point);
    if (stop_signal() && outcome.status != WEFT_OK) {
        progress_clear(&(struct progress){.shown = !study->args->quiet && progress_wanted()});
        json_decref(outcome.result);
        return;
    }
    bool was_open = point_is_open(point);
    if (was_open)
        judge(study, point, outcome);
    if (was_open && study->seeds && !point_is_open(point) && outcome.status != WEFT_BAD_INPUT)
        append_text(json_at(point, "reason"), " (with seed %" PRIu64 ")",
                    seed_of(study, job->replication));
    study->last_seconds = json_number_at(outcome.result, "seconds.setup") +
                          json_number_at(outcome.result, "seconds.run");
    if (!study->args->quiet)
        tell(point, job->label, outcome.result);
    json_t *entry =
        json_pack("[I, o, I]", (json_int_t)job->point, outcome.result, (json_int_t)job->number);
    if ((outcome.status == WEFT_OK || outcome.status == WEFT_FAILED) &&
        (json_dumpf(entry, study->spool, JSON_COMPACT) != 0 || fflush(study->spool) != 0))
        point_end(point, "failed", "cannot keep the result: %s", strerror(errno));
    json_decref(entry);
}

void study_run(struct study *study, size_t index)
{
    struct job job = {.point = index};
    struct child *child = begin_job(study, &job);
    if (child)
        end_job(study, &job, child_finish(child));
}

struct running {
    struct child *children[MOST_CHILDREN];
    struct job jobs[MOST_CHILDREN];
    size_t count;
};

static void end_first_done(struct study *study, struct running *running)
{
    size_t done = child_first_done(running->children, running->count--);
    end_job(study, &running->jobs[done], child_finish(running->children[done]));
    running->children[done] = running->children[running->count];
    running->jobs[done] = running->jobs[running->count];
}

void study_run_rest(struct study *study, size_t first_point)
{
    static struct running running;
    for (int64_t pass = 0; pass < study->repeat * replications(study) && !stop_signal(); pass++)
        for (size_t i = pass ? 0 : first_point; i < json_array_size(study->points); i++) {
            struct job *job = &running.jobs[running.count];
            *job = (struct job){.point = i,
                                .replication = pass % replications(study),
                                .repeats = pass >= replications(study)};
            running.children[running.count] = begin_job(study, job);
            running.count += running.children[running.count] != NULL;
            if (running.count == (size_t)study->jobs)
                end_first_done(study, &running);
        }
    while (running.count)
        end_first_done(study, &running);
}
