/* Nothing here trusts the order of the changes that it is told of, since speculation may skip
 * or repeat some: a change carries its value, and a timed event checks that it is still wanted. */
#include "cells.h"

#include "cover.h"
#include "driver.h"
#include "vcd.h"

struct lut {
    struct driver driver;
    uint64_t inputs[];
};

/* A flip-flop or a latch. */
struct storage {
    struct driver driver;
    weft_time edge; /* FLOP: of the EDGE event that it waits for, or 0 */
    bool data;
    bool control;
};

struct monitor {
    weft_block line; /* the outputs as text, with a newline */
    weft_time edge;  /* when to sample next */
};

/* The first edge after `time` of a clock that starts low; WEFT_NEVER if the clocks stop first. */
static weft_time edge_after(const struct fpga *fpga, uint64_t divider, bool falling, weft_time time)
{
    weft_time period = fpga->period * (weft_time)divider;
    weft_time lag = falling ? period / 2 : 0;
    weft_time edge = (weft_time_max(time - lag, 0) / period + 1) * period + lag;
    return edge <= fpga->last_edge ? edge : WEFT_NEVER;
}

static void wake_at(weft_lp *lp, weft_time edge)
{
    if (edge != WEFT_NEVER)
        weft_send(lp, lp->id, edge - lp->now, EDGE, NULL, 0);
}

static struct change change_of(const weft_event *event)
{
    if (event->kind < CHANGE_IN_PAYLOAD)
        return (struct change){.pin = event->kind / 2u};
    return *(const struct change *)weft_payload(event);
}

/* A change must arrive a set-up time before the first capturing edge after its launch. Where
 * that edge comes over a wire, it is taken to be the end of the step. */
static void check_timing(weft_lp *lp, const struct cell *cell, uint32_t age)
{
    const struct fpga *fpga = lp->shared;
    weft_time launch = (lp->now / fpga->step - age) * fpga->step;
    weft_time edge = launch + fpga->step;
    if (!has_control(cell))
        edge = edge_after(fpga, cell->type == FLOP ? cell->divider : 1, cell->inverted, launch);
    if (edge <= fpga->last_edge && lp->now + fpga->circuit.delays.setup > edge)
        weft_count(lp, fpga->violations, 1);
}

/* ---- LUTs ---- */

static void read_initial_inputs(const struct circuit *circuit, const struct cell *cell,
                                uint64_t *inputs)
{
    for (uint32_t pin = 0; pin < cell->pins; pin++)
        inputs[pin / 64] |= (uint64_t)source_of(circuit, cell, pin)->initial << pin % 64;
}

bool lut_initial_value(const struct circuit *circuit, const struct cell *cell)
{
    uint64_t inputs[MAX_COVER_PINS / 64];
    memset(inputs, 0, words_for(cell->pins ? cell->pins : 1) * sizeof *inputs);
    read_initial_inputs(circuit, cell, inputs);
    return function_value(circuit->covers, cell->function, cell->pins, inputs);
}

static inline void lut_event(weft_lp *lp, const struct cell *cell, struct lut *lut,
                             const weft_event *event)
{
    const struct circuit *circuit = &((const struct fpga *)lp->shared)->circuit;
    driver_catch_up(lp, &lut->driver);
    if (event->kind == SWITCH)
        return;
    struct change change = change_of(event);
    uint64_t *word = &lut->inputs[change.pin / 64];
    *word ^= ((*word >> change.pin % 64 ^ event->kind) & 1) << change.pin % 64;
    drive(lp, &lut->driver,
          function_value(circuit->covers, cell->function, cell->pins, lut->inputs),
          delay_of(circuit, cell), change.age);
}

/* ---- Flip-flops and latches ---- */

static void capture(weft_lp *lp, struct storage *storage, uint32_t age)
{
    const struct fpga *fpga = lp->shared;
    /* A loop through an open latch may oscillate, and must not keep the run from draining. */
    if (lp->now < fpga->last_edge + fpga->period)
        drive(lp, &storage->driver, storage->data, fpga->circuit.delays.clock_to_output, age);
}

/* A flip-flop sleeps through the edges that would not change it. */
static void flop_await_edge(weft_lp *lp, const struct cell *cell, struct storage *flop)
{
    bool held = flop->driver.value != flop->driver.pending;
    if (flop->edge || flop->data == held)
        return;
    flop->edge = edge_after(lp->shared, cell->divider, cell->inverted, lp->now);
    wake_at(lp, flop->edge);
}

static void flop_event(weft_lp *lp, const struct cell *cell, struct storage *flop,
                       const weft_event *event)
{
    driver_catch_up(lp, &flop->driver);
    if (flop->edge == lp->now) { /* data that comes with the edge is too late for it */
        flop->edge = 0;
        capture(lp, flop, 0);
    }
    if (event->kind >= SWITCH)
        return;
    check_timing(lp, cell, change_of(event).age);
    flop->data = event->kind % 2;
    flop_await_edge(lp, cell, flop);
}

static void controlled_event(weft_lp *lp, const struct cell *cell, struct storage *storage,
                             const weft_event *event)
{
    driver_catch_up(lp, &storage->driver);
    if (event->kind == SWITCH)
        return;
    struct change change = change_of(event);
    if (change.pin == CONTROL_PIN) {
        storage->control = event->kind % 2;
    } else {
        check_timing(lp, cell, change.age);
        storage->data = event->kind % 2;
    }
    if (storage->control != cell->inverted && (cell->type == LATCH || change.pin == CONTROL_PIN))
        capture(lp, storage, change.age);
}

static void storage_init(weft_lp *lp, const struct cell *cell, struct storage *storage)
{
    const struct circuit *circuit = &((const struct fpga *)lp->shared)->circuit;
    storage->data = source_of(circuit, cell, DATA_PIN)->initial;
    if (cell->type == FLOP) {
        flop_await_edge(lp, cell, storage);
        return;
    }
    storage->control = source_of(circuit, cell, CONTROL_PIN)->initial;
    if (cell->type == LATCH && storage->control != cell->inverted)
        capture(lp, storage, 0);
}

/* ---- Pads ---- */

static void input_event(weft_lp *lp, const struct cell *cell, struct driver *driver,
                        const weft_event *event)
{
    const struct fpga *fpga = lp->shared;
    driver_catch_up(lp, driver);
    if (event->kind != EDGE)
        return;
    int64_t cycle = lp->now / fpga->period;
    bool last = driver->value != driver->pending;
    bool value = fpga->vectors.count ? vectors_bit(&fpga->vectors, cycle, cell->column)
                                     : last != weft_chance(lp->rng, fpga->activity);
    drive(lp, driver, value, fpga->circuit.delays.clock_to_output, 0);
    if (cycle + 1 < fpga->cycles)
        wake_at(lp, lp->now + fpga->period);
}

static void clock_event(weft_lp *lp, const struct cell *cell, struct driver *driver)
{
    const struct fpga *fpga = lp->shared;
    driver->value = !driver->value;
    announce(lp, driver->value, 0, lp->now / fpga->step);
    wake_at(lp, edge_after(fpga, cell->divider, driver->value, lp->now));
}

static void monitor_init(weft_lp *lp, const struct cell *cell, struct monitor *monitor)
{
    const struct fpga *fpga = lp->shared;
    monitor->line = weft_block_new(lp, cell->pins + 1);
    char *line = weft_block_write(lp, monitor->line, 0, cell->pins + 1);
    for (uint32_t pin = 0; pin < cell->pins; pin++)
        line[pin] = "01"[source_of(&fpga->circuit, cell, pin)->initial];
    line[cell->pins] = '\n';
    monitor->edge = fpga->period;
    wake_at(lp, monitor->edge);
}

static void monitor_event(weft_lp *lp, const struct cell *cell, struct monitor *monitor,
                          const weft_event *event)
{
    const struct fpga *fpga = lp->shared;
    if (monitor->edge == lp->now) {
        size_t length = cell->pins + 1;
        weft_write(lp, fpga->outputs, weft_block_read(lp, monitor->line, 0, length), length);
        weft_count(lp, fpga->sampled, 1);
        monitor->edge = edge_after(fpga, 1, false, lp->now);
        wake_at(lp, monitor->edge);
    }
    if (event->kind == EDGE)
        return;
    struct change change = change_of(event);
    check_timing(lp, cell, change.age);
    *(char *)weft_block_write(lp, monitor->line, change.pin, 1) = "01"[event->kind % 2];
}

/* ---- Any cell ---- */

size_t cell_state_size(const void *shared, weft_id id)
{
    const struct cell *cell = &((const struct fpga *)shared)->circuit.cells[id];
    switch (cell->type) {
    case LUT:
        return sizeof(struct lut) + words_for(cell->pins) * sizeof(uint64_t);
    case INPUT:
    case CLOCK:
        return sizeof(struct driver);
    case MONITOR:
        return sizeof(struct monitor);
    case RECORDER:
        return sizeof(struct recorder);
    default:
        return sizeof(struct storage);
    }
}

/* The state of such a cell starts with a driver. */
static bool drives_a_net(const struct cell *cell)
{
    return cell->type != MONITOR && cell->type != RECORDER;
}

void cell_init(weft_lp *lp, void *state)
{
    const struct fpga *fpga = lp->shared;
    const struct cell *cell = &fpga->circuit.cells[lp->id];
    if (drives_a_net(cell))
        ((struct driver *)state)->value = cell->initial;
    switch (cell->type) {
    case LUT:
        read_initial_inputs(&fpga->circuit, cell, ((struct lut *)state)->inputs);
        break;
    case INPUT: /* with two phases, inputs change on the falling edge */
        wake_at(lp, fpga->period - fpga->step);
        break;
    case CLOCK:
        wake_at(lp, edge_after(fpga, cell->divider, false, 0));
        break;
    case MONITOR:
        monitor_init(lp, cell, state);
        break;
    case RECORDER:
        vcd_begin(lp);
        break;
    default:
        storage_init(lp, cell, state);
    }
}

/* Apart, so that the LUTs' path stays short. */
__attribute__((noinline)) static void other_event(weft_lp *lp, const struct cell *cell, void *state,
                                                  const weft_event *event)
{
    switch (cell->type) {
    case FLOP:
        flop_event(lp, cell, state, event);
        break;
    case INPUT:
        input_event(lp, cell, state, event);
        break;
    case CLOCK:
        clock_event(lp, cell, state);
        break;
    case MONITOR:
        monitor_event(lp, cell, state, event);
        break;
    case RECORDER:
        vcd_record(lp, state, change_of(event).pin, event->kind % 2);
        break;
    default:
        controlled_event(lp, cell, state, event);
    }
}

void cell_prefetch(const void *shared, const weft_event *event)
{
    const struct circuit *circuit = &((const struct fpga *)shared)->circuit;
    weft_prefetch(&circuit->wires[circuit->cells[event->target].first_wire],
                  FEW_WIRES * sizeof(struct wire));
}

void cell_event(weft_lp *lp, void *state, const weft_event *event)
{
    const struct cell *cell = &((const struct fpga *)lp->shared)->circuit.cells[lp->id];
    if (cell->type == LUT)
        lut_event(lp, cell, state, event);
    else
        other_event(lp, cell, state, event);
}

void cell_finish(weft_lp *lp, void *state)
{
    if (drives_a_net(&((const struct fpga *)lp->shared)->circuit.cells[lp->id]))
        driver_count(lp, state);
}
