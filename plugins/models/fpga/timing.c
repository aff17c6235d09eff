#include "timing.h"

#include "order.h"

/* The arrival time of a net that never changes. */
enum { STEADY = -1 };

static weft_time at_pin(const weft_time *arrivals, struct pin pin)
{
    return arrivals[pin.source] == STEADY ? STEADY : arrivals[pin.source] + pin.delay;
}

static weft_time arrival_of(const struct circuit *circuit, const weft_time *arrivals,
                            const struct cell *cell, enum phase phase)
{
    if (cell->type == CLOCK)
        return 0;
    weft_time cause = cell->type == LUT || cell->type == MONITOR ? STEADY : 0;
    for (uint32_t pin = 0; pin < cell->pins; pin++)
        if (passes_through(circuit, cell, pin, phase))
            cause = weft_time_max(cause, at_pin(arrivals, pins_of(circuit, cell)[pin]));
    return cause == STEADY ? STEADY : cause + delay_of(circuit, cell);
}

static void analyze_phase(weft_setup *setup, const struct circuit *circuit, enum phase phase,
                          struct timing *timing)
{
    uint32_t *order = cells_in_order(setup, circuit, phase);
    weft_time *arrivals = weft_setup_alloc(setup, circuit->cell_count, sizeof *arrivals);
    for (uint32_t i = 0; i < circuit->cell_count; i++) {
        arrivals[order[i]] = arrival_of(circuit, arrivals, &circuit->cells[order[i]], phase);
        timing->last_change = weft_time_max(timing->last_change, arrivals[order[i]]);
    }
    for (uint32_t id = 0; id < circuit->cell_count; id++) {
        const struct cell *cell = &circuit->cells[id];
        uint32_t endpoints = cell->type == LUT ? 0 : cell->pins - has_control(cell);
        for (uint32_t pin = 0; pin < endpoints; pin++) {
            weft_time arrival = at_pin(arrivals, pins_of(circuit, cell)[pin]);
            if (arrival != STEADY)
                timing->critical_path =
                    weft_time_max(timing->critical_path, arrival + circuit->delays.setup);
        }
    }
    weft_setup_free(setup, arrivals);
    weft_setup_free(setup, order);
}

struct timing timing_analyze(weft_setup *setup, const struct circuit *circuit)
{
    struct timing timing = {0};
    analyze_phase(setup, circuit, CLOCKS_LOW, &timing);
    if (circuit->two_phase)
        analyze_phase(setup, circuit, CLOCKS_HIGH, &timing);
    return timing;
}
