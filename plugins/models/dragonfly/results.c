/* Counts stay in each LP's state until the end, which costs an event nothing. */
#include "dragonfly.h"

#include <math.h>

struct results declare_results(weft_setup *setup)
{
    struct results results = {0};
    results.injected = weft_add_counter(setup, "injected");
    results.delivered = weft_add_counter(setup, "delivered");
    results.hops = weft_add_counter(setup, "_hops");
    results.accepted = weft_add_counter(setup, "_accepted");
    results.carried[TERMINAL] = weft_add_counter(setup, "_terminal");
    results.carried[LOCAL] = weft_add_counter(setup, "_local");
    results.carried[GLOBAL] = weft_add_counter(setup, "_global");
    results.latency = weft_add_histogram(setup, "latency_ns", TICKS_PER_NS);
    results.sent_per_terminal = weft_add_histogram(setup, "sent_per_terminal", 1);
    results.in_flight = weft_add_series(setup, "packets_in_flight");
    weft_set_unit(setup, "packets_in_flight", "packets");
    weft_allow_change(setup, "load");
    weft_allow_change(setup, "pattern");
    return results;
}

void count_packets(weft_lp *lp, void *state)
{
    const struct dragonfly *net = lp->shared;
    const struct results *results = &net->results;
    if (is_router(net, lp->id)) {
        const struct router *router = state;
        weft_count(lp, results->injected, router->injected);
        for (int i = 0; i < LINK_CLASSES; i++)
            weft_count(lp, results->carried[i], router->measured[i]);
        return;
    }
    const struct terminal *terminal = state;
    weft_count(lp, results->delivered, terminal->delivered);
    weft_count(lp, results->hops, terminal->hops);
    weft_count(lp, results->accepted, terminal->measured_in);
    weft_count(lp, results->carried[TERMINAL], terminal->measured_in);
    weft_sample(lp, results->sent_per_terminal, terminal->measured_out);
}

static void put_ratio(weft_summary *summary, const char *name, weft_counter part, double whole)
{
    weft_put_real(summary, name,
                  whole > 0 ? (double)weft_total(summary, part) / whole : (double)NAN);
}

/* The packets that one direction of one link could have carried while it was measured. */
static double capacity(const weft_summary *summary, const struct dragonfly *net,
                       enum link_class link)
{
    weft_time window = weft_time_min(summary->end, net->measure_end) - net->warmup;
    return (double)window / (double)net->links[link].packet_time;
}

void summarize(weft_summary *summary, const void *shared)
{
    static const char *const names[] = {"link_use.terminal", "link_use.local", "link_use.global"};
    const struct dragonfly *net = shared;
    const struct results *results = &net->results;
    const double directions[] = {
        [TERMINAL] = 2 * (double)net->terminals,
        [LOCAL] = (double)net->groups * net->ranks * (net->ranks - 1),
        [GLOBAL] = (double)net->groups * (net->groups - 1) * net->cables,
    };
    put_ratio(summary, "throughput", results->accepted,
              net->terminals * capacity(summary, net, TERMINAL));
    put_ratio(summary, "mean_hops", results->hops, (double)weft_total(summary, results->delivered));
    for (enum link_class link = TERMINAL; link < LINK_CLASSES; link++)
        put_ratio(summary, names[link], results->carried[link],
                  directions[link] * capacity(summary, net, link));
    weft_put_integer(summary, "terminals", net->terminals);
    weft_put_integer(summary, "groups", net->groups);
}
