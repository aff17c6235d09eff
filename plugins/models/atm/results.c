/* Counts of cells stay in each LP's state until the end, which costs an event nothing. */
#include "atm.h"

#include <math.h>

struct results declare_results(weft_setup *setup, const struct atm *atm)
{
    struct results results = {0};
    results.cells_in = weft_add_counter(setup, "cells.in");
    results.cells_out = weft_add_counter(setup, "cells.out");
    results.cells_lost = weft_add_counter(setup, "cells.lost");
    results.cells_inside = weft_add_counter(setup, "cells.inside");
    results.measured = weft_add_counter(setup, "_measured");
    results.waited = weft_add_counter(setup, "_waited");
    results.cell_delay =
        weft_add_histogram(setup, "cell_delay_us", TICKS_PER_US / (double)atm->slot);
    results.in_switch = weft_add_series(setup, "cells_in_switch");
    weft_set_unit(setup, "cells_in_switch", "cells");
    weft_allow_change(setup, "load");
    if (atm->traffic != IP)
        return results;
    results.packets_sent = weft_add_counter(setup, "packets.sent");
    results.packets_delivered = weft_add_counter(setup, "packets.delivered");
    results.lost_in_switch = weft_add_counter(setup, "packets.lost_in_switch");
    results.lost_in_routers = weft_add_counter(setup, "packets.lost_in_routers");
    results.requests = weft_add_counter(setup, "requests.made");
    results.answered = weft_add_counter(setup, "requests.answered");
    results.response_time =
        weft_add_histogram(setup, "response_time_us", (double)TICKS_PER_US / TICKS_PER_NS);
    return results;
}

/* The cells in the fabric are those that inputs have forwarded and no output has received. */
void count_cells(weft_lp *lp, void *state)
{
    const struct atm *atm = lp->shared;
    const struct results *results = &atm->results;
    if (role_of(atm, lp->id) == INPUT) {
        const struct input *input = state;
        weft_count(lp, results->cells_in, input->received);
        weft_count(lp, results->cells_lost, input->lost.cells);
        weft_count(lp, results->cells_inside, input->queue.count + input->forwarded);
    } else if (role_of(atm, lp->id) == OUTPUT) {
        const struct output *output = state;
        weft_count(lp, results->cells_out, output->sent);
        weft_count(lp, results->cells_lost, output->lost.cells);
        weft_count(lp, results->cells_inside, output->held - output->received);
        weft_count(lp, results->measured, output->measured);
        weft_count(lp, results->waited, output->waited);
    }
}

static void put_ratio(weft_summary *summary, const char *name, int64_t part, double whole)
{
    weft_put_real(summary, name, whole > 0 ? (double)part / whole : (double)NAN);
}

void summarize(weft_summary *summary, const void *shared)
{
    const struct atm *atm = shared;
    const struct results *results = &atm->results;
    weft_time window = weft_time_min(summary->end, atm->duration) - atm->warmup;
    int64_t measured = weft_total(summary, results->measured);
    put_ratio(summary, "throughput", measured, atm->ports * (double)window / (double)atm->slot);
    put_ratio(summary, "mean_wait_slots", weft_total(summary, results->waited), (double)measured);
    put_ratio(summary, "cell_loss", weft_total(summary, results->cells_lost),
              (double)weft_total(summary, results->cells_in));
    if (atm->traffic == IP)
        put_ratio(summary, "packet_loss",
                  weft_total(summary, results->lost_in_switch) +
                      weft_total(summary, results->lost_in_routers),
                  (double)weft_total(summary, results->packets_sent));
    weft_put_real(summary, "slot_us", (double)atm->slot / TICKS_PER_US);
}
