#include "circuit.h"

uint32_t circuit_add_cell(weft_setup *setup, struct circuit *circuit, struct cell cell)
{
    /* A spare cell after the last one ends that one's wires. */
    circuit->cells = weft_setup_resize(setup, circuit->cells, circuit->cell_count + 2, sizeof cell);
    cell.first_pin = circuit->pin_count;
    cell.pins = 0;
    circuit->cells[circuit->cell_count] = cell;
    return circuit->cell_count++;
}

void circuit_add_pin(weft_setup *setup, struct circuit *circuit, struct pin pin)
{
    circuit->pins = weft_setup_resize(setup, circuit->pins, circuit->pin_count + 1, sizeof pin);
    circuit->pins[circuit->pin_count++] = pin;
    circuit->cells[circuit->cell_count - 1].pins++;
}

uint32_t circuit_add_net(weft_setup *setup, struct circuit *circuit, struct net net)
{
    circuit->nets = weft_setup_resize(setup, circuit->nets, circuit->net_count + 1, sizeof net);
    circuit->nets[circuit->net_count] = net;
    return circuit->net_count++;
}

uint32_t circuit_add_scope(weft_setup *setup, struct circuit *circuit, struct scope scope)
{
    circuit->scopes =
        weft_setup_resize(setup, circuit->scopes, circuit->scope_count + 1, sizeof scope);
    circuit->scopes[circuit->scope_count] = scope;
    return circuit->scope_count++;
}

void circuit_wire(weft_setup *setup, struct circuit *circuit)
{
    struct cell *cells = circuit->cells;
    for (uint32_t id = 0; id <= circuit->cell_count; id++)
        cells[id].first_wire = 0;
    for (uint32_t id = 0; id < circuit->cell_count; id++)
        for (uint32_t pin = 0; pin < cells[id].pins; pin++)
            source_of(circuit, &cells[id], pin)->first_wire++;
    /* Each first_wire starts at the end of its cell's wires, and filling moves it back. */
    for (uint32_t id = 0; id < circuit->cell_count; id++)
        cells[id + 1].first_wire += cells[id].first_wire;
    if (!circuit->wires)
        circuit->wires =
            weft_setup_alloc(setup, circuit->pin_count + FEW_WIRES, sizeof *circuit->wires);
    for (uint32_t id = circuit->cell_count; id--;)
        for (uint32_t pin = cells[id].pins; pin--;) {
            struct pin from = pins_of(circuit, &cells[id])[pin];
            circuit->wires[--cells[from.source].first_wire] = (struct wire){id, pin, from.delay};
        }
}
