/* From a failed run to its cause. */
#include "cli/check/check.h"
#include "cli/common/fields.h"

#include <stdlib.h>
#include <string.h>

enum { MESSAGE_BYTES = 4096 };

static json_t *verdict(const struct check *check, const struct trial *trial, const char *cause,
                       const char *message)
{
    char *command = trial_command(check, trial);
    json_t *failure = json_pack("{s:s, s:o, s:o}", "cause", cause, "message", text_to_json(message),
                                "command", text_to_json(command ? command : ""));
    free(command);
    if (!trial->sync)
        json_object_set_new(failure, "seed", json_integer((json_int_t)trial->seed));
    return failure;
}

/* The kernel and the replay plugin give only words. */
static const char *cause_in(const char *message)
{
    static const char *const causes[][2] = {
        {"replay: static:", "static"}, {"replay: malloc:", "malloc"},    {"replay: rand:", "rand"},
        {"replay: clock:", "clock"},   {"replay: memory:", "memory"},    {"declared link", "link"},
        {"above the true one", "gvt"}, {"the GVT fell", "gvt"},          {"below the GVT", "gvt"},
        {"progress stopped", "stall"}, {"arrived in its past", "order"},
    };
    for (size_t i = 0; i < sizeof causes / sizeof *causes; i++)
        if (strstr(message, causes[i][0]))
            return causes[i][1];
    return "error";
}

json_t *verdict_on_error(const struct check *check, const struct trial *trial,
                         const struct child_outcome *outcome)
{
    const char *error = json_text_at(outcome->result, "error");
    char message[MESSAGE_BYTES];
    snprintf(message, sizeof message, "%s%s", error,
             outcome->fate == CHILD_HUNG ? "; if it is only slow, raise --timeout" : "");
    return verdict(check, trial,
                   outcome->fate == CHILD_CRASHED ? "crash"
                   : outcome->fate == CHILD_HUNG  ? "hang"
                                                  : cause_in(error),
                   message);
}

static bool repeats(const struct check *check, weft_time end, const json_t *expected)
{
    wait_for_new_second(check);
    struct child_outcome again =
        trial_run(check, &(struct trial){.sync = "sequential", .end = end});
    bool same = json_equal(json_at(again.result, "digest"), json_at(expected, "digest"));
    json_decref(again.result);
    return same;
}

/* The replay saw no event act differently, so what it noticed on the way is all the evidence. */
static const char *explain(const struct check *check, const struct trial *trial,
                           const json_t *expected, FILE *message)
{
    const char *clock = json_text_at(check->replay, "sync.clock");
    const char *change = json_text_at(check->replay, "sync.static");
    if (!repeats(check, trial->end, expected)) {
        fputs("; two sequential runs differ too", message);
        if (*clock)
            fprintf(message, ", and the model reads the wall clock with %s()", clock);
        return *clock ? "clock" : "unrepeatable";
    }
    if (*change) {
        fprintf(message, "; the likely cause is the model, %s", change);
        return "static";
    }
    if (!trial->sync)
        return "digest";
    if (*json_text_at(check->replay, "sync.allocator")) {
        fputs("; the likely cause is memory from malloc, which no rollback restores", message);
        return "malloc";
    }
    if (*clock)
        fprintf(message, "; the model reads the wall clock with %s()", clock);
    else
        fputs("; the model changes something outside its state and blocks", message);
    return *clock ? "clock" : "memory";
}

json_t *verdict_on_difference(const struct check *check, const struct trial *trial,
                              const json_t *expected, const json_t *actual)
{
    char text[MESSAGE_BYTES] = "";
    FILE *message = fmemopen(text, sizeof text - 1, "w");
    if (!message)
        return verdict(check, trial, "digest", "the digest is not the sequential run's");
    fprintf(message, "%sthe digest is %s, and the sequential run's is %s",
            trial->sync ? "when each event is undone and run again, " : "",
            json_text_at(actual, "digest"), json_text_at(expected, "digest"));
    describe_parting(check, trial, expected, actual, message);
    const char *suspect = json_text_at(check->replay, "sync.suspect");
    if (trial->sync && *suspect)
        fprintf(message, "; bytes of state or payloads, if only padding, first differ after %s",
                suspect);
    const char *cause = explain(check, trial, expected, message);
    fclose(message);
    return verdict(check, trial, cause, text);
}
