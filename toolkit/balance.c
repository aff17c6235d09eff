/* Tries two orders within each worker's share of the LPs, and keeps the one that cuts fewer
 * links. The order of their numbers suits a model that numbers neighbours together. The other
 * leads from the border with the previous worker to the border with the next. */
#include <weft/toolkit/balance.h>

#include <stdlib.h>
#include <string.h>

/* So that LPs which had no events while they were measured are still shared out evenly. */
static const double least_share_of_mean = 0.02;

struct line {
    const weft_graph *graph;
    const uint16_t *preferred;
    uint32_t workers; /* in each process */
    uint32_t processes;
    uint32_t stripes;
    double *cost;
    weft_id *order;
    uint32_t *first; /* where each worker's share starts in the order, and where the last ends */
    double *load;    /* by worker */
};

/* A group that must share a worker is charged to its leader. */
static double *costs_of(weft_setup *setup, const weft_placement *placement)
{
    uint32_t lps = setup->graph->lps;
    double *cost = weft_setup_alloc(setup, lps, sizeof *cost);
    double total = 0;
    for (weft_id lp = 0; placement->weight && lp < lps; lp++)
        total += placement->weight[lp];
    double least = total > 0 ? least_share_of_mean * total / lps : 1;
    for (weft_id lp = 0; lp < lps; lp++)
        cost[placement->leader ? placement->leader[lp] : lp] +=
            least + (placement->weight ? placement->weight[lp] : 0);
    return cost;
}

/* ---- Orders ---- */

static void order_by_number(const struct line *line)
{
    uint32_t shares = line->workers * line->processes;
    for (weft_id lp = 0; lp < line->graph->lps; lp++)
        line->first[line->preferred[lp]]++;
    for (uint32_t share = 0; share < shares; share++)
        line->first[share + 1] += line->first[share];
    for (weft_id lp = line->graph->lps; lp--;)
        line->order[--line->first[line->preferred[lp]]] = lp;
}

static bool borders(const struct line *line, weft_id lp, int side)
{
    const weft_graph *graph = line->graph;
    for (uint64_t i = graph->first_link[lp]; i < graph->first_link[lp + 1]; i++)
        if (line->preferred[weft_graph_link(graph, i)->to] == line->preferred[lp] + side)
            return true;
    return false;
}

/* Each LP's hops, within its share, from the border on one side. It is 1 at the border, and the
 * number of LPs if there is no path. */
static void measure_hops(const struct line *line, int side, uint32_t *hops)
{
    const weft_graph *graph = line->graph;
    weft_id *queue = line->order;
    size_t queued = 0;
    for (weft_id lp = 0; lp < graph->lps; lp++) {
        hops[lp] = borders(line, lp, side) ? 1 : graph->lps;
        if (hops[lp] == 1)
            queue[queued++] = lp;
    }
    for (size_t next = 0; next < queued; next++) {
        weft_id lp = queue[next];
        for (uint64_t i = graph->first_link[lp]; i < graph->first_link[lp + 1]; i++) {
            weft_id to = weft_graph_link(graph, i)->to;
            if (line->preferred[to] == line->preferred[lp] && hops[to] > hops[lp] + 1) {
                hops[to] = hops[lp] + 1;
                queue[queued++] = to;
            }
        }
    }
}

struct position {
    int64_t along;
    uint32_t share;
    weft_id lp;
};

static int by_position(const void *left, const void *right)
{
    const struct position *a = left;
    const struct position *b = right;
    if (a->share != b->share)
        return a->share < b->share ? -1 : 1;
    if (a->along != b->along)
        return a->along < b->along ? -1 : 1;
    return a->lp < b->lp ? -1 : 1;
}

static void order_by_hops(weft_setup *setup, const struct line *line)
{
    uint32_t lps = line->graph->lps;
    uint32_t *hops = weft_setup_alloc(setup, 2 * (size_t)lps, sizeof *hops);
    struct position *positions = weft_setup_alloc(setup, lps, sizeof *positions);
    measure_hops(line, -1, hops);
    measure_hops(line, 1, hops + lps);
    for (weft_id lp = 0; lp < lps; lp++)
        positions[lp] =
            (struct position){(int64_t)hops[lp] - hops[(size_t)lps + lp], line->preferred[lp], lp};
    qsort(positions, lps, sizeof *positions, by_position);
    for (uint32_t i = 0; i < lps; i++)
        line->order[i] = positions[i].lp;
}

/* ---- Cutting ---- */

/* Brings each worker's load up to `due`, as nearly as whole LPs allow. Every other stripe goes
 * backwards through the workers, so that two stretches of one worker meet. */
static void cut_stripe(const struct line *line, uint32_t process, const weft_id *lps, size_t count,
                       double due, bool backwards, uint16_t *owner)
{
    uint32_t turn = 0;
    double owed = 0;
    uint32_t worker = 0;
    for (size_t i = 0; i < count; i++) {
        double cost = line->cost[lps[i]];
        while (turn == 0 || (turn < line->workers && owed < cost / 2)) {
            worker = process * line->workers + (backwards ? line->workers - 1 - turn : turn);
            owed += due - line->load[worker];
            turn++;
        }
        owner[lps[i]] = (uint16_t)worker;
        line->load[worker] += cost;
        owed -= cost;
    }
}

static void cut(const struct line *line, uint16_t *owner)
{
    memset(line->load, 0, (size_t)line->processes * line->workers * sizeof *line->load);
    for (size_t process = 0; process < line->processes; process++) {
        const weft_id *lps = line->order + line->first[process * line->workers];
        size_t count =
            line->first[(process + 1) * line->workers] - line->first[process * line->workers];
        double total = 0;
        for (size_t stripe = 0; stripe < line->stripes; stripe++) {
            size_t from = count * stripe / line->stripes;
            size_t to = count * (stripe + 1) / line->stripes;
            for (size_t i = from; i < to; i++)
                total += line->cost[lps[i]];
            cut_stripe(line, (uint32_t)process, lps + from, to - from, total / line->workers,
                       stripe % 2, owner);
        }
    }
}

uint64_t weft_links_cut(const weft_graph *graph, const uint16_t *owner)
{
    uint64_t count = 0;
    for (uint64_t i = 0; i < graph->link_count; i++)
        count += owner[weft_graph_link(graph, i)->from] != owner[weft_graph_link(graph, i)->to];
    return count;
}

void weft_balance(weft_setup *setup, const weft_placement *placement, uint32_t stripes)
{
    const weft_graph *graph = setup->graph;
    const struct line line = {
        .graph = graph,
        .preferred = placement->preferred,
        .workers = setup->workers / setup->processes,
        .processes = setup->processes,
        .stripes = stripes ? stripes : 1,
        .cost = costs_of(setup, placement),
        .order = weft_setup_alloc(setup, graph->lps, sizeof *line.order),
        .first = weft_setup_alloc(setup, setup->workers + 1, sizeof *line.first),
        .load = weft_setup_alloc(setup, setup->workers, sizeof *line.load),
    };
    order_by_number(&line);
    cut(&line, placement->owner);
    if (!graph->link_count)
        return;
    uint16_t *other = weft_setup_alloc(setup, graph->lps, sizeof *other);
    order_by_hops(setup, &line);
    cut(&line, other);
    if (weft_links_cut(graph, other) < weft_links_cut(graph, placement->owner))
        memcpy(placement->owner, other, graph->lps * sizeof *other);
}
