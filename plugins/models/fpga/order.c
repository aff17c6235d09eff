/* Kahn's algorithm, which needs no stack however deep the logic is. */
#include "order.h"

struct sorter {
    const struct circuit *circuit;
    enum phase phase;
    uint32_t *waiting; /* by cell: pins whose source is still to come; 0 once it is in order */
    uint32_t *order;
    uint32_t added, done;
};

bool passes_through(const struct circuit *circuit, const struct cell *cell, uint32_t pin,
                    enum phase phase)
{
    if (cell->type == LUT)
        return true;
    if (phase == ALL_CLOSED || !has_control(cell))
        return false;
    if (pin == CONTROL_PIN)
        return true;
    const struct cell *control = source_of(circuit, cell, CONTROL_PIN);
    /* A divided clock may be at either level in either phase. */
    bool follows_phase = control->type == CLOCK && control->divider == 1;
    return cell->type == LATCH && (!follows_phase || cell->inverted == (phase == CLOCKS_LOW));
}

static void add_and_follow(struct sorter *sorter, uint32_t id)
{
    const struct circuit *circuit = sorter->circuit;
    sorter->waiting[id] = 0;
    sorter->order[sorter->added++] = id;
    while (sorter->done < sorter->added) {
        const struct cell *cell = &circuit->cells[sorter->order[sorter->done++]];
        for (uint32_t i = cell->first_wire; i < cell[1].first_wire; i++) {
            struct wire wire = circuit->wires[i];
            if (sorter->waiting[wire.target] &&
                passes_through(circuit, &circuit->cells[wire.target], wire.pin, sorter->phase) &&
                --sorter->waiting[wire.target] == 0)
                sorter->order[sorter->added++] = wire.target;
        }
    }
}

/* Every cell that is left has a source that is left, so walking back ends on a loop. */
static void refuse_loop(weft_setup *setup, const struct sorter *sorter)
{
    const struct circuit *circuit = sorter->circuit;
    uint32_t id = 0;
    while (!sorter->waiting[id])
        id++;
    while (sorter->waiting[id] != NONE) {
        sorter->waiting[id] = NONE;
        const struct pin *pin = pins_of(circuit, &circuit->cells[id]);
        while (!sorter->waiting[pin->source])
            pin++;
        id = pin->source;
    }
    const struct net *net = circuit->nets;
    while (net->driver != id)
        net++;
    weft_refuse(setup, "%s:%u: the net \"%.80s\" is on a combinational loop", circuit->path,
                circuit->cells[id].line, net->name);
}

uint32_t *cells_in_order(weft_setup *setup, const struct circuit *circuit, enum phase phase)
{
    uint32_t count = circuit->cell_count;
    struct sorter sorter = {.circuit = circuit,
                            .phase = phase,
                            .waiting = weft_setup_alloc(setup, count, sizeof(uint32_t)),
                            .order = weft_setup_alloc(setup, count, sizeof(uint32_t))};
    /* One more than the pins, so that no cell is added before this second loop has seen it. */
    for (uint32_t id = 0; id < count; id++) {
        sorter.waiting[id] = 1;
        for (uint32_t pin = 0; pin < circuit->cells[id].pins; pin++)
            sorter.waiting[id] += passes_through(circuit, &circuit->cells[id], pin, phase);
    }
    for (uint32_t id = 0; id < count; id++)
        if (--sorter.waiting[id] == 0)
            add_and_follow(&sorter, id);
    for (uint32_t id = 0; id < count; id++)
        if (sorter.waiting[id] && has_control(&circuit->cells[id]))
            add_and_follow(&sorter, id);
    if (sorter.added < count)
        refuse_loop(setup, &sorter);
    weft_setup_free(setup, sorter.waiting);
    return sorter.added < count ? NULL : sorter.order;
}
