/* Event-driven timing simulation of LUTs and flip-flops, from a BLIF netlist or on a generated
 * fabric like that of Lemeire and Dirkx's paper on lookahead accumulation. */
#include "cells.h"
#include "clocks.h"
#include "fabric.h"
#include "netlist.h"
#include "order.h"
#include "place.h"

#include <inttypes.h>

/* The greatest delays keep a wire's within 32 bits. */
static const weft_option options[] = {
    {"netlist", WEFT_INPUT, .help = "a BLIF file; without one, a fabric is generated"},
    {"cycles", WEFT_INTEGER, "100", "1", "1000000000000",
     .help = "clock cycles of random stimulus"},
    {"activity", WEFT_REAL, "0.5", "0", "1",
     .help = "the chance that a random input toggles in a cycle"},
    {"vectors", WEFT_INPUT,
     .help = "stimulus in place of `cycles`: a line of 0s and 1s per cycle, clocks left out"},
    {"outputs", WEFT_OUTPUT, .help = "a file that gets the primary outputs, a line per cycle"},
    {"vcd", WEFT_OUTPUT, .help = "a file that gets the waveform of every net"},
    {"clock_period", WEFT_TIME, "auto", "2ticks", "1s", "auto",
     .help = "auto: one that the critical path meets"},
    {"clocks", WEFT_TEXT,
     .help = "inputs that are clocks, as NAME or NAME/DIVIDER: \"clk slow/4\"; those that "
             "control a latch need no mention"},
    {"lut_delay", WEFT_TIME, "2ns", "1ticks", "1ms",
     .help = "from a LUT's input to its output; shorter pulses are swallowed"},
    {"routing_delay", WEFT_TIME, "8ns", .max = "1ms",
     .help = "of every wire of a netlist, and the shortest in the fabric"},
    {"clock_to_output", WEFT_TIME, "2ns", "1ticks", "1ms",
     .help = "from a clock edge to the change of a flip-flop or an input"},
    {"setup_time", WEFT_TIME, "1ns", "1ticks", "1ms",
     .help = "how long before a clock edge data must arrive"},
    {"side", WEFT_INTEGER, "42", "1", "4096", .help = "fabric: tiles along each edge"},
    {"depth", WEFT_INTEGER, "4", "1", "1000", .help = "fabric: the most LUTs on a path"},
    {"tile_delay", WEFT_TIME, "1ns", .max = "100us",
     .help = "fabric: added to a wire for each tile that it passes over"},
    {"fabric_seed", WEFT_INTEGER, "1", "0", .help = "fabric: chooses its functions and wires"},
};

static double in_ns(weft_time time)
{
    return (double)time / TICKS_PER_NS;
}

static bool build_circuit(weft_setup *setup, struct circuit *circuit)
{
    const char *netlist = weft_get(setup, "netlist")->text;
    circuit->path = netlist && *netlist ? netlist : NULL;
    circuit->delays = (struct delays){
        .lut = weft_get(setup, "lut_delay")->integer,
        .routing = weft_get(setup, "routing_delay")->integer,
        .tile = weft_get(setup, "tile_delay")->integer,
        .clock_to_output = weft_get(setup, "clock_to_output")->integer,
        .setup = weft_get(setup, "setup_time")->integer,
    };
    if (circuit->path)
        return netlist_read(setup, circuit);
    if (weft_get(setup, "clocks")->given)
        return weft_refuse(setup, "clocks names inputs of a netlist, and there is no netlist");
    fabric_generate(setup, circuit,
                    (struct fabric_plan){.side = (int)weft_get(setup, "side")->integer,
                                         .depth = (int)weft_get(setup, "depth")->integer,
                                         .seed = (uint64_t)weft_get(setup, "fabric_seed")->integer,
                                         .named = weft_get(setup, "vcd")->present});
    return true;
}

static bool prepare_circuit(weft_setup *setup, struct circuit *circuit)
{
    circuit_wire(setup, circuit);
    uint32_t *order = cells_in_order(setup, circuit, ALL_CLOSED);
    if (!order)
        return false;
    if (circuit->path) {
        if (!clocks_find(setup, circuit, weft_get(setup, "clocks")->text, order))
            return false;
        place_netlist(setup, circuit, order);
    }
    /* The run starts settled, so that toggles count only what the stimulus causes. */
    for (uint32_t i = 0; i < circuit->cell_count; i++) {
        struct cell *cell = &circuit->cells[order[i]];
        if (cell->type == LUT)
            cell->initial = lut_initial_value(circuit, cell);
    }
    weft_setup_free(setup, order);
    return true;
}

static bool choose_stimulus(weft_setup *setup, struct fpga *fpga)
{
    const char *path = weft_get(setup, "vectors")->text;
    if (path && *path && !vectors_read(setup, path, fpga->circuit.inputs, &fpga->vectors))
        return false;
    fpga->cycles = fpga->vectors.count ? fpga->vectors.count : weft_get(setup, "cycles")->integer;
    fpga->activity = weft_get(setup, "activity")->real;
    return true;
}

static bool choose_period(weft_setup *setup, struct fpga *fpga)
{
    const struct circuit *circuit = &fpga->circuit;
    const weft_setting *given = weft_get(setup, "clock_period");
    int phases = circuit->two_phase ? 2 : 1;
    fpga->timing = timing_analyze(setup, circuit);
    weft_time settled = weft_time_max(fpga->timing.critical_path, fpga->timing.last_change + 2);
    fpga->step = given->word < 0 ? given->integer / phases : settled;
    fpga->period = fpga->step * phases;

    int64_t slowest = 1;
    for (uint32_t id = 0; id < circuit->cell_count; id++)
        if (circuit->cells[id].type == CLOCK && (int64_t)circuit->cells[id].divider > slowest)
            slowest = (int64_t)circuit->cells[id].divider;
    if (fpga->cycles + 2 * slowest + 2 > (WEFT_TIME_MAX - settled) / fpga->period)
        return weft_refuse(setup, "%" PRId64 " cycles of %.15g ns overflow simulated time",
                           fpga->cycles, in_ns(fpga->period));
    fpga->last_edge = fpga->cycles * fpga->period + fpga->period / 2;
    if (fpga->step < fpga->timing.critical_path)
        weft_warn(setup,
                  "clock_period is %.15g ns, and the critical path needs %.15g ns; see "
                  "timing_violations in the result",
                  in_ns(fpga->period), in_ns(phases * fpga->timing.critical_path));
    return true;
}

static void declare_lps(weft_setup *setup, struct fpga *fpga)
{
    struct circuit *circuit = &fpga->circuit;
    uint32_t cells = circuit->cell_count;
    fpga->recorder = NONE;
    if (fpga->vcd) {
        fpga->recorder = circuit_add_cell(setup, circuit, (struct cell){.type = RECORDER});
        circuit_wire(setup, circuit);
    }
    weft_set_lps(setup, circuit->cell_count);
    for (uint32_t id = 0; id < cells; id++) {
        const struct cell *cell = &circuit->cells[id];
        for (uint32_t i = cell->first_wire; i < cell[1].first_wire; i++)
            weft_add_link(setup, id, circuit->wires[i].target, circuit->wires[i].delay);
        if (fpga->vcd && id != circuit->monitor)
            weft_add_link(setup, id, fpga->recorder, circuit->delays.routing);
    }
    if (!circuit->cells[cells].first_wire && (!fpga->vcd || cells == 1))
        weft_link_all(setup, WEFT_NEVER);
}

static const void *setup(weft_setup *setup)
{
    struct fpga *fpga = weft_setup_alloc(setup, 1, sizeof *fpga);
    if (!build_circuit(setup, &fpga->circuit) || !prepare_circuit(setup, &fpga->circuit) ||
        !choose_stimulus(setup, fpga) || !choose_period(setup, fpga))
        return NULL;
    fpga->outputs = weft_add_stream(setup, "outputs");
    fpga->vcd = weft_add_stream(setup, "vcd");
    fpga->sampled = weft_add_counter(setup, "cycles");
    fpga->toggles = weft_add_counter(setup, "toggles");
    fpga->changes = weft_add_series(setup, "signal_changes");
    weft_allow_change(setup, "outputs"); /* the circuit and its timing are in the state */
    fpga->glitches = weft_add_counter(setup, "glitches");
    fpga->violations = weft_add_counter(setup, "timing_violations");
    declare_lps(setup, fpga);
    return fpga;
}

static void summarize(weft_summary *summary, const void *shared)
{
    const struct fpga *fpga = shared;
    const struct circuit *circuit = &fpga->circuit;
    int64_t of_type[RECORDER + 1] = {0};
    for (uint32_t id = 0; id < circuit->cell_count; id++)
        of_type[circuit->cells[id].type]++;
    int64_t flops = of_type[FLOP] + of_type[GATED_FLOP];
    double nets = (double)(of_type[INPUT] + of_type[LUT] + flops + of_type[LATCH]);
    double chances = nets * (double)weft_total(summary, fpga->sampled);
    double toggles = (double)weft_total(summary, fpga->toggles);

    weft_put_real(summary, "toggle_rate", chances > 0 ? toggles / chances : 0);
    weft_put_real(summary, "clock_period", in_ns(fpga->period));
    weft_put_real(summary, "critical_path", in_ns(fpga->timing.critical_path));
    weft_put_real(summary, "slack", in_ns(fpga->step - fpga->timing.critical_path));
    weft_put_integer(summary, "luts", of_type[LUT]);
    weft_put_integer(summary, "flip_flops", flops);
    weft_put_integer(summary, "latches", of_type[LATCH]);
    weft_put_integer(summary, "inputs", of_type[INPUT]);
    weft_put_integer(summary, "outputs", circuit->cells[circuit->monitor].pins);
    weft_put_integer(summary, "clocks", of_type[CLOCK]);
    weft_put_integer(summary, "processes", circuit->cell_count - of_type[RECORDER]);
    weft_put_integer(summary, "channels", circuit->cells[circuit->cell_count].first_wire);
}

static uint32_t place(const void *shared, weft_id lp, uint32_t workers)
{
    const struct circuit *circuit = &((const struct fpga *)shared)->circuit;
    return worker_of(circuit, &circuit->cells[lp], workers);
}

/* A cell handles an event for each change of a pin, and one for each of its own. */
static double weight(const void *shared, weft_id lp)
{
    return 1 + ((const struct fpga *)shared)->circuit.cells[lp].pins;
}

static const weft_model model = {
    .unit = "ns",
    .ticks_per_unit = TICKS_PER_NS,
    .ticks_per_second = (int64_t)TICKS_PER_NS * 1000000000,
    .state_version = 1,
    .setup = setup,
    .init = cell_init,
    .event = cell_event,
    .prefetch = cell_prefetch,
    .finish = cell_finish,
    .summarize = summarize,
    .state_size_of = cell_state_size,
    .place = place,
    .weight = weight,
};

WEFT_PLUGIN = {WEFT_MODEL(model), .name = "fpga",
               .summary = "timing simulation of LUTs and flip-flops, from BLIF or generated",
               WEFT_OPTIONS(options)};
