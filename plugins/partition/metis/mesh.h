/* The model's links as the undirected, weighted graph that METIS takes. */
#ifndef METIS_MESH_H
#define METIS_MESH_H

#include <metis.h>
#include <weft/partition.h>

/* More LPs or links than this would overflow the sums of METIS's integers. */
enum { MESH_LIMIT = 1 << 28 };

struct mesh {
    idx_t vertices;
    idx_t *load;  /* by vertex */
    idx_t *first; /* vertex v's edges are first[v] up to first[v + 1] */
    idx_t *neighbour;
    idx_t *cost; /* of cutting the edge */
};

/* LPs that must stay together are one vertex. Fills in `vertex`, by LP. */
struct mesh mesh_of_model(weft_setup *setup, const weft_placement *placement, idx_t *vertex);

/* The vertices whose `side` is `chosen`, in their order, and the edges among them. */
struct mesh mesh_side(weft_setup *setup, const struct mesh *whole, const idx_t *side, idx_t chosen);

void mesh_free(weft_setup *setup, const struct mesh *mesh);

#endif
