/* Changes sweep through a netlist level by level, so a cut between levels would have the
 * workers take turns. Instead every band of levels is spread evenly over the chip's width, and
 * each strip gets its part of the work at every moment. Within that rule, cells move towards
 * their neighbours (the barycentre heuristic of layered graph drawing), so that few wires are
 * cut. Each sweep takes linear time, and all arithmetic is in integers. */
#include "place.h"

enum { SWEEPS = 24, LEAST_BAND = 32 };

struct placer {
    struct circuit *circuit;
    uint32_t *band;       /* by cell */
    uint32_t *band_size;  /* by band */
    uint32_t *band_taken; /* by band: cells that have their place in this sweep */
    uint32_t *goal;       /* by cell: where it would like to be, out of cell_count */
    uint32_t *starts;     /* by goal */
    uint32_t *sorted;
};

static void form_bands(const struct placer *placer, const uint32_t *order)
{
    const struct circuit *circuit = placer->circuit;
    uint32_t *level = placer->band;
    uint32_t *level_size = placer->starts;
    for (uint32_t i = 0; i < circuit->cell_count; i++) {
        const struct cell *cell = &circuit->cells[order[i]];
        for (uint32_t pin = 0; cell->type == LUT && pin < cell->pins; pin++) {
            uint32_t after = level[pins_of(circuit, cell)[pin].source] + 1;
            level[order[i]] = after > level[order[i]] ? after : level[order[i]];
        }
        level_size[level[order[i]]]++;
    }
    uint32_t *band_of_level = placer->sorted;
    for (uint32_t i = 0, band = 0; i < circuit->cell_count; i++) {
        band_of_level[i] = band;
        placer->band_size[band] += level_size[i];
        band += placer->band_size[band] >= LEAST_BAND;
    }
    for (uint32_t id = 0; id < circuit->cell_count; id++)
        placer->band[id] = band_of_level[level[id]];
}

/* Spaces each band's cells evenly, in the order of their goals. */
static void spread(const struct placer *placer)
{
    uint32_t count = placer->circuit->cell_count;
    memset(placer->starts, 0, (count + 1) * sizeof *placer->starts);
    memset(placer->band_taken, 0, count * sizeof *placer->band_taken);
    for (uint32_t id = 0; id < count; id++)
        placer->starts[placer->goal[id] + 1]++;
    for (uint32_t i = 0; i < count; i++)
        placer->starts[i + 1] += placer->starts[i];
    for (uint32_t id = 0; id < count; id++)
        placer->sorted[placer->starts[placer->goal[id]]++] = id;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t band = placer->band[placer->sorted[i]];
        uint64_t middle = 2 * (uint64_t)placer->band_taken[band]++ + 1;
        placer->circuit->cells[placer->sorted[i]].x =
            (uint16_t)(middle * (POSITIONS / 2) / placer->band_size[band]);
    }
}

static uint32_t barycentre(const struct circuit *circuit, const struct cell *cell)
{
    uint64_t sum = cell->x;
    for (uint32_t pin = 0; pin < cell->pins; pin++)
        sum += source_of(circuit, cell, pin)->x;
    for (uint32_t i = cell->first_wire; i < cell[1].first_wire; i++)
        sum += circuit->cells[circuit->wires[i].target].x;
    uint64_t neighbours = 1 + cell->pins + cell[1].first_wire - cell->first_wire;
    return (uint32_t)(sum / neighbours * circuit->cell_count / POSITIONS);
}

void place_netlist(weft_setup *setup, struct circuit *circuit, const uint32_t *order)
{
    size_t each = (size_t)circuit->cell_count + 1;
    uint32_t *memory = weft_setup_alloc(setup, 6 * each, sizeof *memory);
    const struct placer placer = {
        circuit,           memory,           memory + each, memory + 2 * each, memory + 3 * each,
        memory + 4 * each, memory + 5 * each};
    form_bands(&placer, order);
    /* Tools write related cells near each other, which makes the file's order a good start. */
    for (uint32_t id = 0; id < circuit->cell_count; id++)
        placer.goal[id] = id;
    spread(&placer);
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
        for (uint32_t id = 0; id < circuit->cell_count; id++)
            placer.goal[id] = barycentre(circuit, &circuit->cells[id]);
        spread(&placer);
    }
    weft_setup_free(setup, memory);
}

uint32_t worker_of(const struct circuit *circuit, const struct cell *cell, uint32_t workers)
{
    uint32_t rows = 1;
    for (uint32_t factor = 2; !circuit->path && factor * factor <= workers; factor++)
        if (workers % factor == 0)
            rows = factor;
    uint32_t columns = workers / rows;
    return cell->y * rows / POSITIONS * columns + cell->x * columns / POSITIONS;
}
