/* Climbs towards the best contender, and backs off from those that lose. */
#include "field.h"

#include <math.h>
#include <string.h>

enum {
    LPS_FOR_A_WORKER = 8,
    /* A model this large is slow to re-plan, and nearly always gains from every core. */
    MANY_LPS = 50000,
    /* A loser waits between these multiples of what its trial lost. */
    SHORTEST_WAIT = 30,
    LONGEST_WAIT = 2500,
};

static const double winning_lead = 0.02, lowest_prior = -0.3, starved_threads = 0.25;

static bool is_parallel(const weft_tuning *tuning, const struct contender *contender)
{
    return contender->workers * tuning->processes > 1;
}

/* A full table gives up the entry that has been due for longest, which is no longer a neighbour
 * of the best. */
static struct contender *new_entry(struct field *field)
{
    if (field->count < MOST_CONTENDERS)
        return &field->contenders[field->count++];
    struct contender *stalest = NULL;
    for (struct contender *each = field->contenders; each < field->contenders + field->count;
         each++)
        if (each != field->holder && (!stalest || each->due < stalest->due))
            stalest = each;
    return stalest;
}

struct contender *contender_of(struct field *field, weft_tuning *tuning, const char *protocol,
                               uint32_t workers)
{
    const weft_plugin *offered = weft_offers(tuning, protocol, workers);
    if (!offered)
        return NULL;
    bool banned = false;
    for (struct contender *each = field->contenders; each < field->contenders + field->count;
         each++) {
        banned |= each->protocol == offered && each->banned;
        if (each->protocol == offered && each->workers == workers)
            return banned ? NULL : each;
    }
    if (banned)
        return NULL;
    struct contender *entry = new_entry(field);
    *entry = (struct contender){
        .protocol = offered, .workers = workers, .backoff = 1, .due = tuning->run_ns};
    return entry;
}

/* ---- Choosing ---- */

static struct contender *alone(struct field *field, weft_tuning *tuning)
{
    return contender_of(field, tuning, "sequential", 1);
}

static uint32_t within_limits(const weft_tuning *tuning, double workers)
{
    return (uint32_t)fmin(fmax(workers, tuning->processes > 1 ? 1 : 2), tuning->most_workers);
}

/* The user may have set the number of workers. */
static struct contender *first_parallel(struct field *field, weft_tuning *tuning,
                                        uint64_t not_needing)
{
    uint32_t lps = tuning->graph->lps / tuning->processes;
    const uint32_t workers[] = {within_limits(tuning, (double)lps / LPS_FOR_A_WORKER),
                                tuning->most_workers};
    for (size_t size = 0; size < 2; size++)
        for (uint32_t i = 0; i < field->name_count; i++) {
            struct contender *found = contender_of(field, tuning, field->names[i], workers[size]);
            if (found && !(found->protocol->needs & not_needing))
                return found;
        }
    return NULL;
}

/* Whether a conservative protocol needs so few windows to reach the end that it cannot be slow. */
static bool has_ample_lookahead(const weft_tuning *tuning)
{
    const weft_graph *graph = tuning->graph;
    weft_time least = graph->all_to_all < 0 ? WEFT_NEVER : graph->all_to_all;
    for (uint64_t i = 0; i < graph->link_count; i++)
        least = weft_time_min(least, weft_graph_link(graph, i)->delay);
    return least > 0 && tuning->end / least <= graph->lps;
}

/* Memory may never allow another plan, so the first must be one that is never hopeless. */
struct contender *first_holder(struct field *field, weft_tuning *tuning)
{
    struct contender *single = alone(field, tuning);
    if (single && (tuning->graph->lps < MANY_LPS || tuning->most_workers == 1))
        return single;
    struct contender *parallel =
        has_ample_lookahead(tuning) ? NULL : first_parallel(field, tuning, WEFT_NEEDS_LOOKAHEAD);
    parallel = parallel ? parallel : first_parallel(field, tuning, 0);
    return parallel ? parallel : single;
}

/* Of those that have run and are still on offer. */
static struct contender *best_parallel(struct field *field, weft_tuning *tuning)
{
    if (is_parallel(tuning, field->holder))
        return field->holder;
    struct contender *best = NULL;
    for (struct contender *each = field->contenders; each < field->contenders + field->count;
         each++)
        if (each->last.ns > 0 && !each->banned && is_parallel(tuning, each) &&
            (!best || each->lead > best->lead) &&
            weft_offers(tuning, each->protocol->name, each->workers))
            best = each;
    return best;
}

/* As many as have a CPU, or else half, or fewer still if few were kept busy. */
static struct contender *with_fewer(struct field *field, weft_tuning *tuning,
                                    const struct contender *from)
{
    double workers = from->last.waiting > starved_threads
                         ? from->workers - ceil(from->last.waiting)
                         : ceil(from->workers * fmax(fmin(0.5, 2 * from->last.useful), 0.125));
    return contender_of(field, tuning, from->protocol->name, within_limits(tuning, workers));
}

static bool is_due(const struct field *field, const weft_tuning *tuning,
                   const struct contender *contender)
{
    return contender && contender != field->holder && contender->due <= tuning->run_ns;
}

struct contender *next_challenger(struct field *field, weft_tuning *tuning)
{
    if (tuning->most_workers * tuning->processes == 1)
        return NULL;
    struct contender *best = best_parallel(field, tuning);
    if (!best)
        return first_parallel(field, tuning, 0);
    struct contender *steps[MOST_PROTOCOLS + 4] = {best};
    size_t count = 1;
    struct contender *fewer = with_fewer(field, tuning, best);
    struct contender *more = contender_of(field, tuning, best->protocol->name,
                                          within_limits(tuning, 2.0 * best->workers));
    steps[count++] = best->last.useful < 0.5 ? fewer : more;
    for (uint32_t i = 0; i < field->name_count; i++)
        steps[count++] = contender_of(field, tuning, field->names[i], best->workers);
    steps[count++] = best->last.useful < 0.5 ? more : fewer;
    steps[count++] = alone(field, tuning);
    /* The best may have run only once, long ago, so it is first if the model has changed. */
    for (size_t i = 0; i < count; i++)
        if (is_due(field, tuning, steps[i]) && steps[i]->evidence == 0)
            return steps[i];
    struct contender *closest = NULL;
    for (size_t i = 0; i < count; i++)
        if (is_due(field, tuning, steps[i]) && (!closest || steps[i]->lead > closest->lead))
            closest = steps[i];
    return closest;
}

struct contender *relief(struct field *field, weft_tuning *tuning)
{
    const struct contender *holder = field->holder;
    const struct reading *last = &holder->last;
    double working = last->useful * holder->workers - last->waiting;
    struct contender *smaller = NULL;
    if (holder->workers > 1 && working < (last->waiting > starved_threads ? 1.5 : 1.1))
        smaller = alone(field, tuning);
    if (!smaller && (last->waiting > starved_threads || last->useful < 0.25))
        smaller = with_fewer(field, tuning, holder);
    return smaller && smaller != holder && smaller->evidence == 0 ? smaller : NULL;
}

struct contender *without_speculation(struct field *field, weft_tuning *tuning)
{
    struct contender *single = alone(field, tuning);
    return single ? single : first_parallel(field, tuning, WEFT_NEEDS_GVT);
}

void ban_speculation(struct field *field)
{
    for (struct contender *each = field->contenders; each < field->contenders + field->count;
         each++)
        each->banned |= (each->protocol->needs & WEFT_NEEDS_GVT) != 0;
}

/* ---- Judging ---- */

static void make_wait(struct contender *loser, int64_t now)
{
    loser->due = now + (int64_t)(loser->cost * fmin(SHORTEST_WAIT * loser->backoff, LONGEST_WAIT));
    loser->backoff = fmin(loser->backoff * (3 + 10 * fmin(fabs(loser->lead), 1)), LONGEST_WAIT);
}

bool judge(struct field *field, struct contender *challenger, double ratio, int64_t now)
{
    double ns = challenger->last.ns;
    double earlier = fmin(challenger->evidence, 2 * ns);
    challenger->evidence = earlier + ns;
    challenger->lead =
        (earlier * fmax(challenger->lead, lowest_prior) + ns * log(ratio)) / challenger->evidence;
    double lead = challenger->lead;
    if (lead < winning_lead) {
        make_wait(challenger, now);
        return false;
    }
    for (struct contender *each = field->contenders; each < field->contenders + field->count;
         each++)
        each->lead -= lead;
    field->holder->evidence = challenger->evidence;
    field->holder->cost = challenger->cost + challenger->last.ns * (1 - exp(-lead));
    /* One trial may be wrong, so the old holder soon has its chance. */
    field->holder->backoff = fmin(field->holder->backoff, 1) / 3;
    make_wait(field->holder, now);
    field->holder = challenger;
    return true;
}

void forget_trials(struct field *field, int64_t now)
{
    for (struct contender *each = field->contenders; each < field->contenders + field->count;
         each++) {
        each->evidence = 0;
        each->backoff = 1;
        each->due = now;
    }
}
