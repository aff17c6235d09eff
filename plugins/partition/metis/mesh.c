#include "mesh.h"

#include <math.h>
#include <stdlib.h>

enum { TOTAL_LOAD = 1 << 28, TOTAL_COST = 1 << 30, HIGHEST_COST = 1 << 20 };

struct arc {
    idx_t from;
    idx_t to;
    idx_t cost;
};

static struct mesh mesh_new(weft_setup *setup, idx_t vertices, size_t edges)
{
    return (struct mesh){
        .vertices = vertices,
        .load = weft_setup_alloc(setup, (size_t)vertices, sizeof(idx_t)),
        .first = weft_setup_alloc(setup, (size_t)vertices + 1, sizeof(idx_t)),
        .neighbour = weft_setup_alloc(setup, edges, sizeof(idx_t)),
        .cost = weft_setup_alloc(setup, edges, sizeof(idx_t)),
    };
}

void mesh_free(weft_setup *setup, const struct mesh *mesh)
{
    weft_setup_free(setup, mesh->load);
    weft_setup_free(setup, mesh->first);
    weft_setup_free(setup, mesh->neighbour);
    weft_setup_free(setup, mesh->cost);
}

/* A power of two near the geometric mean of the delays above zero. */
static double typical_delay(const weft_graph *graph)
{
    uint64_t bits = 0;
    uint64_t count = 0;
    for (uint64_t i = 0; i < graph->link_count; i++) {
        weft_time delay = weft_graph_link(graph, i)->delay;
        bits += delay ? 63u - (unsigned)__builtin_clzll((uint64_t)delay) : 0;
        count += delay != 0;
    }
    return (double)((uint64_t)1 << (count ? bits / count : 0));
}

/* Each link both ways. Its cost is inversely proportional to its delay, with a typical
 * one in the middle of the range that there is room for. Gives how many there are. */
static size_t list_arcs(const weft_graph *graph, const idx_t *vertex, struct arc *arcs)
{
    double highest = fmin(HIGHEST_COST, TOTAL_COST / (2 * (double)graph->link_count));
    double scale = sqrt(highest) * typical_delay(graph);
    size_t count = 0;
    for (uint64_t i = 0; i < graph->link_count; i++) {
        const weft_link *link = weft_graph_link(graph, i);
        if (vertex[link->from] == vertex[link->to])
            continue;
        idx_t cost = (idx_t)fmin(highest, link->delay ? 1 + scale / (double)link->delay : highest);
        arcs[count++] = (struct arc){vertex[link->from], vertex[link->to], cost};
        arcs[count++] = (struct arc){vertex[link->to], vertex[link->from], cost};
    }
    return count;
}

static int by_ends(const void *left, const void *right)
{
    const struct arc *a = left;
    const struct arc *b = right;
    idx_t order = a->from != b->from ? a->from - b->from : a->to - b->to;
    return (order > 0) - (order < 0);
}

static void merge_arcs(const struct mesh *mesh, const struct arc *arcs, size_t count)
{
    idx_t edges = 0;
    size_t at = 0;
    for (idx_t from = 0; from < mesh->vertices; from++) {
        for (; at < count && arcs[at].from == from; at++) {
            if (at == 0 || by_ends(&arcs[at - 1], &arcs[at]) != 0)
                mesh->neighbour[edges++] = arcs[at].to;
            mesh->cost[edges - 1] += arcs[at].cost;
        }
        mesh->first[from + 1] = edges;
    }
}

static void weigh(const struct mesh *mesh, const double *weight, const idx_t *vertex, weft_id lps)
{
    double total = 0;
    for (weft_id lp = 0; weight && lp < lps; lp++)
        total += weight[lp];
    for (weft_id lp = 0; lp < lps; lp++)
        mesh->load[vertex[lp]] +=
            1 + (weight && total > 0 ? (idx_t)(weight[lp] / total * TOTAL_LOAD) : 0);
}

struct mesh mesh_of_model(weft_setup *setup, const weft_placement *placement, idx_t *vertex)
{
    const weft_graph *graph = setup->graph;
    idx_t vertices = 0;
    for (weft_id lp = 0; lp < graph->lps; lp++) {
        bool leads = !placement->leader || placement->leader[lp] == lp;
        vertex[lp] = leads ? vertices++ : vertex[placement->leader[lp]];
    }
    struct arc *arcs = weft_setup_alloc(setup, 2 * graph->link_count, sizeof *arcs);
    size_t count = list_arcs(graph, vertex, arcs);
    qsort(arcs, count, sizeof *arcs, by_ends);
    struct mesh mesh = mesh_new(setup, vertices, count);
    merge_arcs(&mesh, arcs, count);
    weft_setup_free(setup, arcs);
    weigh(&mesh, placement->weight, vertex, graph->lps);
    return mesh;
}

struct mesh mesh_side(weft_setup *setup, const struct mesh *whole, const idx_t *side, idx_t chosen)
{
    idx_t *renumbered = weft_setup_alloc(setup, (size_t)whole->vertices, sizeof(idx_t));
    idx_t vertices = 0;
    size_t most_edges = 0;
    for (idx_t v = 0; v < whole->vertices; v++)
        if (side[v] == chosen) {
            renumbered[v] = vertices++;
            most_edges += (size_t)(whole->first[v + 1] - whole->first[v]);
        }
    struct mesh part = mesh_new(setup, vertices, most_edges);
    idx_t edges = 0;
    for (idx_t v = 0; v < whole->vertices; v++) {
        if (side[v] != chosen)
            continue;
        for (idx_t e = whole->first[v]; e < whole->first[v + 1]; e++)
            if (side[whole->neighbour[e]] == chosen) {
                part.neighbour[edges] = renumbered[whole->neighbour[e]];
                part.cost[edges++] = whole->cost[e];
            }
        part.load[renumbered[v]] = whole->load[v];
        part.first[renumbered[v] + 1] = edges;
    }
    weft_setup_free(setup, renumbered);
    return part;
}
