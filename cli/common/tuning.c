#include "cli/common/tuning.h"

#include "cli/common/fields.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static bool are_alike(const json_t *a, const json_t *b)
{
    return json_text_is(a, "sync", json_text_at(b, "sync")) &&
           json_integer_at(a, "workers") == json_integer_at(b, "workers");
}

struct main_plan main_plan_of(const json_t *run)
{
    const json_t *plans = json_at(run, "tuning");
    struct main_plan longest = {0};
    double all = 0;
    for (size_t i = 0; i < json_array_size(plans); i++) {
        const json_t *plan = json_array_get(plans, i);
        double seconds = 0;
        for (size_t later = i; later < json_array_size(plans); later++)
            if (are_alike(plan, json_array_get(plans, later)))
                seconds += fmax(json_number_at(json_array_get(plans, later), "duration"), 0);
        all += fmax(json_number_at(plan, "duration"), 0);
        if (!longest.sync || seconds > longest.share)
            longest = (struct main_plan){json_text_at(plan, "sync"),
                                         (size_t)json_integer_at(plan, "workers"), seconds};
    }
    longest.share = all > 0 ? longest.share / all : 1;
    return longest;
}

struct tuning_line tuning_line(const json_t *run)
{
    struct tuning_line line = {""};
    struct main_plan plan = main_plan_of(run);
    if (!plan.sync)
        return line;
    int64_t changes = (int64_t)json_array_size(json_at(run, "tuning")) - 1 +
                      json_integer_at(run, "tuning_omitted");
    size_t used = (size_t)snprintf(line.text, sizeof line.text, "%.64s on %zu worker%s", plan.sync,
                                   plan.workers, plan.workers == 1 ? "" : "s");
    if (changes)
        snprintf(line.text + used, sizeof line.text - used,
                 " for %.0f%% of the time, with %s change%s of plan", 100 * plan.share,
                 format_count(changes).text, changes == 1 ? "" : "s");
    else
        snprintf(line.text + used, sizeof line.text - used, " throughout");
    return line;
}

struct tuning_line algorithms_of(const json_t *run)
{
    struct tuning_line line;
    struct formatted sync = plugin_name(run, "config.sync");
    struct formatted gvt = plugin_name(run, "config.gvt");
    bool has_gvt = *gvt.text && strcmp(sync.text, "auto") != 0;
    snprintf(line.text, sizeof line.text, "%.90s%s%.90s", sync.text, has_gvt ? " and " : "",
             has_gvt ? gvt.text : "");
    return line;
}
