#include "cli/run/summary.h"

#include "cli/common/fields.h"
#include "cli/common/table.h"
#include "cli/common/tuning.h"

#include <string.h>

enum { MAX_RESULT_LINES = 24, MAX_INLINE_MEMBERS = 12 };

static void print_heading(const json_t *result)
{
    int64_t workers = (int64_t)json_array_size(json_at(result, "workers"));
    struct main_plan plan = main_plan_of(result);
    bool varied = plan.sync && plan.workers < (size_t)workers;
    printf("%s under %s, on %s%s worker%s\n", plugin_name(result, "config.model").text,
           algorithms_of(result).text, varied ? "up to " : "", format_count(workers).text,
           workers == 1 ? "" : "s");

    const char *status = json_text_at(result, json_at(result, "ended") ? "ended" : "status");
    const char *unit = json_text_at(result, "unit");
    const char *reason = strcmp(status, "end_time") == 0  ? "it reached end_time"
                         : strcmp(status, "drained") == 0 ? "no event was left (drained)"
                         : strcmp(status, "stopped") == 0 ? "the model stopped it"
                                                          : "it was interrupted";
    printf("  ended    at %.15g%s%s, because %s\n", json_number_at(result, "time"),
           *unit ? " " : "", unit, reason);
}

static void print_costs(const json_t *result)
{
    int64_t committed = json_integer_at(result, "events.committed");
    int64_t processed = json_integer_at(result, "events.processed");
    int64_t rolled_back = json_integer_at(result, "events.rolled_back");
    printf("  events   %s committed", format_count(committed).text);
    if (rolled_back && processed)
        printf(", %s rolled back (%.1f%% efficiency)", format_count(rolled_back).text,
               100 * (double)(processed - rolled_back) / (double)processed);
    printf("\n  speed    %s events/s for %s, after %s of set-up\n",
           format_rate(json_number_at(result, "rate")).text,
           format_seconds(json_number_at(result, "seconds.run")).text,
           format_seconds(json_number_at(result, "seconds.setup")).text);
    struct tuning_line tuning = tuning_line(result);
    if (*tuning.text)
        printf("  tuning   %s\n", tuning.text);
    printf("  memory   %s at the peak\n", format_bytes(json_number_at(result, "peak_memory")).text);
    printf("  digest   %s\n", json_text_at(result, "digest"));
}

static void print_leaf(const json_t *value)
{
    struct formatted room;
    if (json_is_real(value))
        printf("%.6g", json_real_value(value));
    else
        fputs(cell_text(value, AS_NUMBER, &room), stdout);
}

/* A leaf, or a few of them such as a histogram's. */
static bool fits_a_line(json_t *value)
{
    const char *name = NULL;
    json_t *member = NULL;
    json_object_foreach (value, name, member)
        if (json_object_size(member) && !is_bins(name, member))
            return false;
    return json_object_size(value) <= MAX_INLINE_MEMBERS;
}

static void print_line(const char *path, json_t *value)
{
    printf("  %-24s ", path);
    if (!json_object_size(value))
        print_leaf(value);
    const char *separator = "";
    const char *name = NULL;
    json_t *member = NULL;
    json_object_foreach (value, name, member) {
        if (json_is_object(member))
            continue;
        printf("%s%s ", separator, name);
        print_leaf(member);
        separator = ", ";
    }
    putchar('\n');
}

static void print_results(json_t *group, const char *prefix, size_t *lines);

static void print_entries(json_t *each, const char *array, size_t *lines)
{
    json_t *path = path_below(array, "each");
    if (path)
        print_results(each, json_string_value(path), lines);
    json_decref(path);
}

/* Counts in *lines those that it has no room for, too. */
static void print_results(json_t *group, const char *prefix, size_t *lines)
{
    const char *name = NULL;
    json_t *member = NULL;
    json_object_foreach (group, name, member) {
        json_t *path = path_below(prefix, name);
        bool is_array = json_at(member, "entries") && json_at(member, "each.0.mean");
        if (path && (is_array || fits_a_line(member)) && ++*lines <= MAX_RESULT_LINES)
            print_line(json_string_value(path), member);
        if (path && is_array)
            print_entries(json_at(member, "each"), json_string_value(path), lines);
        else if (path && !fits_a_line(member))
            print_results(member, json_string_value(path), lines);
        json_decref(path);
    }
}

void print_summary(const json_t *result)
{
    print_heading(result);
    print_costs(result);
    json_t *model = json_at(result, "model");
    if (json_object_size(model))
        puts("results");
    size_t lines = 0;
    print_results(model, "", &lines);
    if (lines > MAX_RESULT_LINES)
        printf("  and %zu more, which --json shows\n", lines - MAX_RESULT_LINES);
}
