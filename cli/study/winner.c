#include "cli/study/winner.h"

#include "cli/common/fields.h"
#include "cli/study/point.h"

#include <math.h>

/* By how much two single runs of one config may differ, and the part of that which does not
 * shrink as runs get longer. */
static const double noise_of_one_run = 0.25, jitter_seconds = 0.001;

static double extreme_rate(const json_t *point, const char *which)
{
    return json_number_at(point, json_at(point, which) ? which : "median.rate");
}

/* The leader's slowest run must beat the other's fastest, by a margin that shrinks as repeats
 * show the noise for themselves. */
static bool is_clearly_behind(const json_t *point, const json_t *leader)
{
    double repeats = fmin(json_number_at(point, "repeats"), json_number_at(leader, "repeats"));
    double margin =
        (noise_of_one_run + jitter_seconds / json_number_at(leader, "median.seconds.run")) /
        (repeats * repeats);
    return extreme_rate(leader, "rate_min") > (1 + margin) * extreme_rate(point, "rate_max");
}

/* A wrong answer anywhere casts doubt on the model. */
void name_winner(json_t *document)
{
    const json_t *points = json_at(document, "points");
    const json_t *first = json_array_get(points, 0);
    if (!json_at(first, "rank") || first_point_that(points, "failed"))
        return;
    const json_t *run = point_run(first, document, 0);
    json_t *winner = json_copy(json_at(first, "settings"));
    json_object_set(winner, "workers", json_at(run, "config.workers"));
    json_object_set_new(document, "winner", winner);
    json_t *tied = json_array();
    for (size_t i = 1; json_at(json_array_get(points, i), "rank"); i++)
        if (!is_clearly_behind(json_array_get(points, i), first))
            json_array_append_new(tied, json_integer((json_int_t)i));
    json_object_set_new(document, "tied", tied);
}

static void mention_auto(json_t *verdict, const json_t *points)
{
    double best = json_number_at(json_array_get(points, 0), "median.rate");
    for (size_t i = 0; i < json_array_size(points); i++) {
        const json_t *point = json_array_get(points, i);
        if (json_text_is(point, "settings.sync", "auto") && point_is(point, "finished"))
            append_text(verdict, "auto reached %.2f of the best rate. ",
                        json_number_at(point, "median.rate") / best);
    }
}

json_t *winner_verdict(const json_t *document)
{
    const json_t *points = json_at(document, "points");
    const json_t *tied = json_at(document, "tied");
    json_t *verdict = json_string("All digests agree. ");
    mention_auto(verdict, points);
    if (!json_array_size(tied)) {
        append_text(
            verdict, "The fastest fixed choice, at %s times the sequential rate, is:",
            format_as(json_number_at(json_array_get(points, 0), "speedup"), AS_FACTOR).text);
        return verdict;
    }
    append_text(verdict, "\nThere is no clear winner: ranks 1");
    for (size_t i = 0; i < json_array_size(tied); i++)
        append_text(verdict, "%s%.0f", i + 1 < json_array_size(tied) ? ", " : " and ",
                    json_number_item(tied, i) + 1);
    append_text(verdict,
                " cannot be told apart.\nLonger runs or %s--repeat may separate them. "
                "One of them is:",
                json_number_at(document, "repeat") > 1 ? "a higher " : "");
    return verdict;
}
