/* What a check prints. */
#include "cli/check/check.h"
#include "cli/common/fields.h"
#include "cli/common/format.h"

static bool is_cut_short(const struct check *check, const json_t *result)
{
    bool replay_cut = json_text_is(check->replay, "status", "interrupted");
    return replay_cut || !json_equal(json_at(result, "digest"), json_at(check->replay, "digest"));
}

static void print_stretch(const struct check *check, const json_t *result)
{
    printf("%s %s events, to time %s\n", is_cut_short(check, result) ? "the first" : "all",
           format_count(json_integer_at(result, "events.committed")).text,
           format_time(json_number_at(result, "time"), json_text_at(result, "unit")).text);
}

static void print_schedules(const struct check *check)
{
    const json_t *config = json_at(json_array_get(check->runs, 0), "config");
    const char *gvt = json_text_is(config, "sync", "auto") ? "" : json_text_at(config, "gvt");
    printf("schedules  %s of %s%s%s, on %lld", format_count(check->passed).text,
           json_text_at(config, "sync"), *gvt ? " with " : "", gvt,
           (long long)check->fewest_workers);
    if (check->most_workers > check->fewest_workers)
        printf(" to %lld", (long long)check->most_workers);
    printf(" worker%s: ", check->most_workers > 1 ? "s" : "");
    print_stretch(check, check->reference);
    if (check->replans)
        printf("re-plans   %s changes of plan in those schedules\n",
               format_count(check->replans).text);
}

static void print_pass(const struct check *check)
{
    printf("passed     every run of %s gave the sequential digest\n",
           json_text_at(check->replay, "config.model"));
    printf("replay     each event undone and run again: ");
    print_stretch(check, check->replay);
    print_schedules(check);
    if (is_cut_short(check, check->reference))
        puts("The rest of the run is not checked: --events N or --full covers more.");
}

static void print_failure(const json_t *failure)
{
    fprintf(stderr, "weft: check failed (%s)", json_text_at(failure, "cause"));
    if (json_at(failure, "seed"))
        fprintf(stderr, " under schedule seed %llu",
                (unsigned long long)json_integer_at(failure, "seed"));
    fprintf(stderr, ": %s\nweft: this repeats it:\n  %s\n", json_text_at(failure, "message"),
            json_text_at(failure, "command"));
}

static json_t *document_of(const struct check *check)
{
    static const char *const statuses[] = {
        [WEFT_OK] = "passed", [WEFT_FAILED] = "failed", [WEFT_INTERRUPTED] = "interrupted"};
    bool whole = check->reference && !is_cut_short(check, check->reference);
    json_t *members =
        json_pack("{s:s, s:O?, s:I, s:b, s:O?, s:O?, s:O}", "status", statuses[check->status],
                  "failure", check->failure, "schedules", (json_int_t)check->passed, "whole", whole,
                  "replay", check->replay, "sequential", check->reference, "runs", check->runs);
    json_object_set_new(members, "replans", json_integer(check->replans));
    return document_to_json("check", members);
}

void print_check(const struct check *check)
{
    const struct args *args = check->args;
    const char *change = json_text_at(check->replay, "sync.static");
    if (check->status == WEFT_FAILED)
        print_failure(check->failure);
    else if (check->status == WEFT_INTERRUPTED && !args->quiet)
        fprintf(stderr, "weft: interrupted, after %s schedules had passed\n",
                format_count(check->passed).text);
    else if (*change && !args->quiet)
        fprintf(stderr, "weft: warning: the model, %s; workers on threads would race for it\n",
                change);
    if (args->json)
        print_json(document_of(check));
    else if (check->status == WEFT_OK && !args->quiet)
        print_pass(check);
}
