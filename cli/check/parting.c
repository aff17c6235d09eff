/* Where two runs part, from their traces. */
#include "cli/check/check.h"
#include "cli/common/fields.h"

#include <inttypes.h>
#include <stdlib.h>

/* The columns of a trace, of which the first four are an event's key. */
enum { TICKS, DEPTH, SENDER, SEQUENCE, LP, KIND, SIZE, COLUMNS };

/* After the last line, it gives one that is later than any. */
static bool read_line(FILE *trace, int64_t columns[static COLUMNS])
{
    char line[256];
    char *at = fgets(line, sizeof line, trace);
    for (size_t i = 0; i < COLUMNS; i++)
        columns[i] = at ? strtoll(at + (*at == ','), &at, 10) : INT64_MAX;
    return at != NULL;
}

static bool compare_traces(FILE *expected, FILE *actual, FILE *message)
{
    int64_t ours[COLUMNS];
    int64_t theirs[COLUMNS];
    size_t column = COLUMNS;
    for (bool more = true; more && column == COLUMNS;) {
        more = read_line(expected, ours);
        read_line(actual, theirs);
        for (column = 0; column < COLUMNS && ours[column] == theirs[column];)
            column++;
    }
    if (column == COLUMNS)
        return false;
    bool missing = ours[column] < theirs[column];
    const int64_t *event = missing ? ours : theirs;
    fprintf(message,
            "; they part at LP %" PRId64 " at %" PRId64 " ticks, event kind %" PRId64
            " from LP %" PRId64 ", which %s",
            event[LP], event[TICKS], event[KIND], event[SENDER],
            missing ? "this run lacks" : "the sequential run lacks");
    return true;
}

/* The file has no name, so nothing is left behind. */
static FILE *traced(const struct check *check, struct trial trial)
{
    FILE *file = tmpfile();
    if (!file)
        return NULL;
    char path[32];
    snprintf(path, sizeof path, "/proc/self/fd/%d", fileno(file));
    trial.trace = path;
    struct child_outcome outcome = trial_run(check, &trial);
    json_decref(outcome.result);
    rewind(file);
    if (outcome.status == WEFT_OK)
        return file;
    fclose(file);
    return NULL;
}

static void describe_results(json_t *expected, const json_t *actual, FILE *message)
{
    const char *name = NULL;
    json_t *value = NULL;
    fputs("; both commit the same events, but differ in ", message);
    json_object_foreach (expected, name, value) {
        if (!json_equal(value, json_object_get(actual, name))) {
            fprintf(message, "the result `%s`", name);
            return;
        }
    }
    fputs("their output or a hidden result", message);
}

void describe_parting(const struct check *check, const struct trial *trial, const json_t *expected,
                      const json_t *actual, FILE *message)
{
    FILE *ours = traced(check, (struct trial){.sync = "sequential", .end = trial->end});
    wait_for_new_second(check);
    FILE *theirs = traced(check, *trial);
    if (ours && theirs && !compare_traces(ours, theirs, message))
        describe_results(json_at(expected, "model"), json_at(actual, "model"), message);
    if (ours)
        fclose(ours);
    if (theirs)
        fclose(theirs);
}
