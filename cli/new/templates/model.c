/* A ring of queues. Customers come to each station from outside, wait their turn and are
 * served. Then they either leave or travel on to the next station.
 *
 * Arrivals and service times are exponential, so this is a Jackson network, and theory gives
 * the mean time at a station. The result shows it beside the measured one.
 *
 * The one rule: all that a station remembers is in its state, its blocks and its random
 * stream. Weft can then undo any event, so there is no undo code here. */
#include <weft/model.h>
#include <weft/toolkit/fifo.h>

enum { TICKS_PER_SECOND = 1000000000 };
enum kind { ENTER, TRANSFER, DEPART };

/* Name, type, default, least and greatest. `weft plugins ./@NAME@.so` shows them. */
static const weft_option options[] = {
    {"stations", WEFT_INTEGER, "64", "1", "100000000", .help = "how many queues there are"},
    {"arrival", WEFT_TIME, "4", "1ticks", .help = "the mean time between customers from outside"},
    {"service", WEFT_TIME, "1", "1ticks", .help = "the mean time to serve one"},
    {"onward", WEFT_REAL, "0.5", "0", "1", .help = "the chance of going on to the next station"},
    {"travel", WEFT_TIME, "1", .help = "how long it takes to get there"},
};

/* All stations share this. Nothing may change it after setup. */
struct network {
    double arrival, service; /* in ticks */
    double onward;
    weft_time travel;
    weft_histogram sojourn;
    weft_counter departed;
};

/* One station's state. It starts as zeroes, and holds no pointers. */
struct station {
    weft_fifo queue; /* when each customer came; the first is being served */
};

static const void *setup(weft_setup *setup)
{
    struct network *network = weft_setup_alloc(setup, 1, sizeof *network);
    network->arrival = (double)weft_get(setup, "arrival")->integer;
    network->service = (double)weft_get(setup, "service")->integer;
    network->onward = weft_get(setup, "onward")->real;
    network->travel = weft_get(setup, "travel")->integer;
    if (network->service >= network->arrival * (1 - network->onward))
        return weft_refuse(setup, "customers come faster than they are served: service must be "
                                  "less than arrival * (1 - onward)");
    network->sojourn = weft_add_histogram(setup, "sojourn", TICKS_PER_SECOND);
    network->departed = weft_add_counter(setup, "departed");

    /* Each station is an LP. Conservative protocols take their lookahead from the links. */
    weft_id stations = (weft_id)weft_get(setup, "stations")->integer;
    weft_set_lps(setup, stations);
    for (weft_id from = 0; from < stations; from++)
        weft_add_link(setup, from, (from + 1) % stations, network->travel);
    return network;
}

static void send_to_self(weft_lp *lp, enum kind kind, double mean)
{
    weft_send(lp, lp->id, weft_ticks(lp, weft_exponential(lp->rng, mean)), kind, NULL, 0);
}

static void init(weft_lp *lp, void *state)
{
    (void)state;
    const struct network *network = lp->shared;
    send_to_self(lp, ENTER, network->arrival);
}

static void join(weft_lp *lp, struct station *station)
{
    const struct network *network = lp->shared;
    weft_fifo_push(lp, &station->queue, &lp->now, sizeof lp->now);
    if (station->queue.count == 1)
        send_to_self(lp, DEPART, network->service);
}

static void depart(weft_lp *lp, struct station *station)
{
    const struct network *network = lp->shared;
    weft_time came = 0;
    weft_fifo_pop(lp, &station->queue, &came, sizeof came);
    /* Samples and counts take effect only if this event commits. */
    weft_sample(lp, network->sojourn, lp->now - came);
    if (weft_chance(lp->rng, network->onward))
        weft_send(lp, (lp->id + 1) % lp->lps, network->travel, TRANSFER, NULL, 0);
    else
        weft_count(lp, network->departed, 1);
    if (station->queue.count > 0)
        send_to_self(lp, DEPART, network->service);
}

static void event(weft_lp *lp, void *state, const weft_event *event)
{
    const struct network *network = lp->shared;
    if (event->kind == ENTER)
        send_to_self(lp, ENTER, network->arrival);
    if (event->kind == DEPART)
        depart(lp, state);
    else
        join(lp, state);
}

/* Each station behaves as an M/M/1 queue, at the rate of all its arrivals together. */
static void summarize(weft_summary *summary, const void *shared)
{
    const struct network *network = shared;
    double load = network->service / (network->arrival * (1 - network->onward));
    weft_put_real(summary, "load", load);
    weft_put_real(summary, "mean_sojourn", weft_measure(summary, network->sojourn, WEFT_MEAN));
    weft_put_real(summary, "mean_sojourn_in_theory",
                  network->service / (1 - load) / TICKS_PER_SECOND);
}

static const weft_model model = {
    .unit = "s",
    .ticks_per_unit = TICKS_PER_SECOND,
    .ticks_per_second = TICKS_PER_SECOND,
    .state_size = sizeof(struct station),
    .state_version = 1, /* raise it when the state's layout changes */
    .setup = setup,
    .init = init,
    .event = event,
    .summarize = summarize,
};

WEFT_PLUGIN = {WEFT_MODEL(model), .name = "@NAME@", .summary = "a ring of M/M/1 queues",
               WEFT_OPTIONS(options)};
