#include "cli/common/fields.h"
#include "cli/common/profile.h"
#include "cli/common/tuning.h"
#include "cli/report/limit.h"
#include "cli/report/model_plots.h"
#include "cli/report/pages.h"
#include "cli/report/run_plots.h"

#include <string.h>

static void put_heading(struct page *page, const json_t *run)
{
    const char *status = json_text_at(run, "status");
    size_t workers = json_array_size(json_at(run, "workers"));
    page_begin(page, "%s under %s", basename(json_text_at(run, "config.model")),
               algorithms_of(run).text);
    page_text(
        page, "p class=note", "%s LPs on %zu worker%s. %s at time %s. Digest %s.%s",
        format_as(json_number_at(run, "lps"), AS_NUMBER).text, workers, workers == 1 ? "" : "s",
        strcmp(status, "interrupted") == 0 ? "Interrupted"
        : strcmp(status, "stopped") == 0   ? "Stopped by the model"
        : strcmp(status, "drained") == 0   ? "Ran out of events"
                                           : "Ended",
        format_time(json_number_at(run, "time"), json_text_at(run, "unit")).text,
        json_text_at(run, "digest"),
        json_at(run, "schedule") ? " Simulated: the workers were scheduled on one thread." : "");
}

/* A scheduled run's figures are by the virtual clock, as its plots are. */
static void put_figures(struct page *page, const json_t *run)
{
    bool simulated = json_at(run, "schedule") != NULL;
    const struct column tiles[] = {
        {simulated ? "events per virtual second" : "events per second", "rate", AS_RATE},
        {"events committed", "committed", AS_RATE},
        {"efficiency", "efficiency", AS_PERCENT},
        {simulated ? "virtual run time" : "run time", "seconds", AS_SECONDS},
        {"peak memory", "memory", AS_BYTES},
        {0},
    };
    double committed = json_number_at(run, "events.committed");
    double seconds = json_number_at(run, simulated ? "schedule.virtual_seconds" : "seconds.run");
    double efficiency = committed / json_number_at(run, "events.processed");
    json_t *figures = json_object();
    json_object_set_new(figures, "rate", number_to_json(committed / seconds));
    json_object_set_new(figures, "committed", number_to_json(committed));
    json_object_set_new(figures, "efficiency", number_to_json(efficiency));
    json_object_set_new(figures, "seconds", number_to_json(seconds));
    json_object_set(figures, "memory", json_at(run, "peak_memory"));
    page_tiles(page, tiles, figures);
    json_decref(figures);
    page_text(page, "p class=verdict", "%s", limit_of(run).text);
}

static void put_profile(struct page *page, json_t *run)
{
    static const struct column tiles[] = {
        {"speed of the mean", "mean_speed", AS_NUMBER},
        {"speed of the minimum", "min_speed", AS_NUMBER},
        {"mean width", "width", AS_NUMBER},
        {"density of local minima", "minima_density", AS_FIXED},
        {0},
    };
    page_text(page, "h2", "Measures of the time profile");
    page_text(page, "p class=note", "Speeds are in simulated time per second.");
    page_tiles(page, tiles, json_at(with_profile(run), "profile"));
}

static void put_workers(struct page *page, json_t *workers)
{
    static const struct column columns[] = {
        {"worker", "worker", AS_NUMBER},         {"LPs", "lps", AS_NUMBER},
        {"committed", "committed", AS_NUMBER},   {"rolled back", "rolled_back", AS_NUMBER},
        {"sent to others", "remote", AS_NUMBER}, {"anti-events", "anti", AS_NUMBER},
        {"idle", "idle_seconds", AS_SECONDS},    {0},
    };
    for (size_t i = 0; i < json_array_size(workers); i++)
        json_object_set_new(json_array_get(workers, i), "worker", json_integer((json_int_t)i));
    page_open(page, "details");
    page_text(page, "summary", "Workers");
    page_table(page, columns, workers);
    page_close(page, "details");
}

static void put_plans(struct page *page, const json_t *run)
{
    static const struct column columns[] = {
        {"from", "seconds", AS_SECONDS}, {"for", "duration", AS_SECONDS},
        {"at time", "time", AS_NUMBER},  {"sync", "sync", AS_TEXT},
        {"gvt", "gvt", AS_TEXT},         {"workers", "workers", AS_NUMBER},
        {"events/s", "rate", AS_RATE},   {"LPs moved", "moved_lps", AS_NUMBER},
        {"why", "reason", AS_TEXT},      {0},
    };
    if (!*tuning_line(run).text)
        return;
    page_open(page, "details");
    page_text(page, "summary", "Tuning: %s", tuning_line(run).text);
    page_table(page, columns, json_at(run, "tuning"));
    page_close(page, "details");
}

void report_run(struct page *page, json_t *run)
{
    if (json_at(run, "error")) {
        page_begin(page, "A run that failed");
        page_text(page, "p class=alarm", "%s", json_text_at(run, "error"));
    } else {
        put_heading(page, run);
        put_answer(page, run);
        page_text(page, "h2", "How the run went");
        put_figures(page, run);
        put_plans(page, run);
        plot_run(page, run);
        put_profile(page, run);
        page_text(page, "h2", "Details");
        put_workers(page, json_at(run, "workers"));
    }
    page_details(page, "Counters of the sync plugin", json_at(run, "sync"));
    page_details(page, "Counters of the GVT plugin", json_at(run, "gvt"));
    page_details(page, "Settings", json_at(run, "config"));
}
