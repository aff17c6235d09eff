#include "clocks.h"

#include <stdlib.h>

enum { MAX_DIVIDER = 1000000 };

/* Where a net comes from, looking through buffers and inverters. */
struct origin {
    uint32_t cell;
    bool inverted;
};

static struct cell *pad_named(const struct circuit *circuit, const char *name, size_t length)
{
    for (const struct net *net = circuit->nets; net < circuit->nets + circuit->net_count; net++) {
        struct cell *cell = net->driver == NONE ? NULL : &circuit->cells[net->driver];
        if (cell && (cell->type == INPUT || cell->type == CLOCK) &&
            !strncmp(net->name, name, length) && !net->name[length])
            return cell;
    }
    return NULL;
}

/* NAME or NAME/DIVIDER. A name may hold a slash itself. */
static bool declare_clock(weft_setup *setup, struct circuit *circuit, const char *word,
                          size_t length)
{
    struct cell *pad = pad_named(circuit, word, length);
    const char *slash = pad ? NULL : memrchr(word, '/', length);
    long divider = 1;
    if (slash) {
        char *end = NULL;
        divider = strtol(slash + 1, &end, 10);
        if (end != word + length || divider < 1 || divider > MAX_DIVIDER)
            return weft_refuse(setup, "clocks: the divider in \"%.*s\" must be from 1 to %d",
                               (int)length, word, MAX_DIVIDER);
        length = (size_t)(slash - word);
        pad = pad_named(circuit, word, length);
    }
    if (!pad)
        return weft_refuse(setup, "clocks: %s has no input \"%.*s\" (blanks part the names)",
                           circuit->path, (int)length, word);
    pad->type = CLOCK;
    pad->divider = (uint64_t)divider;
    return true;
}

static bool declare_clocks(weft_setup *setup, struct circuit *circuit, const char *list)
{
    while (list && *(list += strspn(list, " \t\n"))) {
        size_t length = strcspn(list, " \t\n");
        if (!declare_clock(setup, circuit, list, length))
            return false;
        list += length;
    }
    return true;
}

static void trace_origins(const struct circuit *circuit, const uint32_t *order,
                          struct origin *origins)
{
    for (uint32_t i = 0; i < circuit->cell_count; i++) {
        const struct cell *cell = &circuit->cells[order[i]];
        struct origin origin = {order[i], false};
        if (cell->type == LUT && cell->pins == 1 && (cell->function ^ cell->function >> 1) & 1) {
            origin = origins[pins_of(circuit, cell)->source];
            origin.inverted ^= cell->function & 1;
        }
        origins[order[i]] = origin;
    }
}

static void attach_to_pad(struct circuit *circuit, struct cell *cell, const struct origin *origins)
{
    struct pin *control = &pins_of(circuit, cell)[CONTROL_PIN];
    struct origin origin = origins[control->source];
    struct cell *pad = &circuit->cells[origin.cell];
    if (pad->type != INPUT && pad->type != CLOCK)
        return;
    pad->type = CLOCK;
    control->source = origin.cell;
    cell->inverted ^= origin.inverted;
    if (cell->type == GATED_FLOP) {
        cell->type = FLOP;
        cell->pins = 1;
        cell->divider = pad->divider;
        circuit->two_phase |= cell->inverted;
    }
}

static bool reads_a_clock(const struct circuit *circuit, const struct cell *cell)
{
    for (uint32_t pin = 0; pin < cell->pins; pin++)
        if (source_of(circuit, cell, pin)->clocked)
            return true;
    return false;
}

/* Puts a pin on the clock network if a clock reaches it. A tick for each step keeps a gated
 * edge ahead of the data that the same edge launches. */
static void join_network(struct circuit *circuit, const struct cell *cell, uint32_t pin)
{
    struct cell *source = source_of(circuit, cell, pin);
    if (source->clocked) {
        source->gate = true;
        pins_of(circuit, cell)[pin].delay = 1;
    }
}

static void build_network(struct circuit *circuit, const uint32_t *order)
{
    for (uint32_t i = 0; i < circuit->cell_count; i++) {
        struct cell *cell = &circuit->cells[order[i]];
        cell->clocked = cell->type == CLOCK || (cell->type == LUT && reads_a_clock(circuit, cell));
    }
    for (uint32_t id = 0; id < circuit->cell_count; id++) {
        const struct cell *cell = &circuit->cells[id];
        circuit->two_phase |= cell->type != LUT && reads_a_clock(circuit, cell);
        if (has_control(cell)) {
            /* Data that would come in the same tick as its control comes first. */
            pins_of(circuit, cell)[CONTROL_PIN].delay++;
            join_network(circuit, cell, CONTROL_PIN);
        }
    }
    for (uint32_t i = circuit->cell_count; i--;) {
        const struct cell *cell = &circuit->cells[order[i]];
        for (uint32_t pin = 0; cell->gate && pin < cell->pins; pin++)
            join_network(circuit, cell, pin);
    }
}

bool clocks_find(weft_setup *setup, struct circuit *circuit, const char *list,
                 const uint32_t *order)
{
    struct cell *const end = circuit->cells + circuit->cell_count;
    for (struct cell *cell = circuit->cells; cell < end; cell++)
        if (cell->type == INPUT || cell->type == CLOCK)
            cell->divider = 1;
    if (!declare_clocks(setup, circuit, list))
        return false;

    struct origin *origins = weft_setup_alloc(setup, circuit->cell_count, sizeof *origins);
    trace_origins(circuit, order, origins);
    for (struct cell *cell = circuit->cells; cell < end; cell++)
        if (has_control(cell))
            attach_to_pad(circuit, cell, origins);
    weft_setup_free(setup, origins);

    for (struct cell *cell = circuit->cells; cell < end; cell++)
        if (cell->type == INPUT)
            cell->column = circuit->inputs++;
    build_network(circuit, order);
    circuit_wire(setup, circuit);
    return true;
}
