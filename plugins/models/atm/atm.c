/* An ATM switch fed by IP networks, after Lemeire and Dirkx, "Lookahead Accumulation in
 * Conservative Parallel Discrete Event Simulation". This file has the options, the
 * wiring and the placement; atm.h shows how the parts fit. */
#include "atm.h"

enum { IP_BUFFER = 2048, BERNOULLI_BUFFER = 65536 };

static const weft_option options[] = {
    {"ports", WEFT_INTEGER, "16", "1", "1024", .help = "how many ports the switch has"},
    {"boards", WEFT_INTEGER, "4", "1", "1024",
     .help = "boards that share the ports; a worker takes whole boards"},
    {"line_rate", WEFT_REAL, "149.76", "0.064", "40000",
     .help = "Mb/s of cells on each line; the default is the payload of OC-3c"},
    {"queueing", WEFT_CHOICE, "output", .words = "output|input",
     .help = "where cells wait; an input queue is a FIFO whose head blocks the rest"},
    {"buffer", WEFT_INTEGER, "auto", "1", "16777216", "auto",
     "cells that each queue holds; auto is 2048 for ip traffic and 65536 for bernoulli"},
    {"discard", WEFT_CHOICE, "tail", .words = "tail|partial|early",
     .help = "tail drops cells that find no room; partial, the rest of their packet too; early "
             "also refuses new packets past early_threshold"},
    {"early_threshold", WEFT_REAL, "0.8", "0", "1",
     .help = "the share of the buffer from which early discard refuses packets"},
    {"traffic", WEFT_CHOICE, "ip", .words = "ip|bernoulli",
     .help = "requests and replies in AAL5 cells, or single cells to uniform outputs"},
    {"load", WEFT_REAL, "0.7", "0", "1", .help = "cells offered per port and slot"},
    {"duration", WEFT_TIME, .min = "1ticks",
     .help = "when the sources stop and the switch drains; by default, never"},
    {"warmup", WEFT_TIME, "0", .help = "time left out of throughput, waits and delays"},
    {"request_bytes", WEFT_INTEGER, "200", "1", "65535", .help = "the size of a request packet"},
    {"reply_bytes", WEFT_INTEGER, "4000", "1", "10000000", .help = "the mean size of a reply"},
    {"reply_sizes", WEFT_CHOICE, "geometric", .words = "geometric|fixed",
     .help = "how the sizes of replies are distributed"},
    {"mtu", WEFT_INTEGER, "1500", "40", "65535", .help = "the largest packet, in bytes"},
    {"router_buffer", WEFT_INTEGER, "8192", "1", "16777216",
     .help = "cells that may wait in a network's router for the line to the switch"},
    {"line_delay", WEFT_TIME, "5us", .max = "1s", .help = "between the switch and a router"},
    {"network_delay", WEFT_TIME, "15us", .max = "1s", .help = "between a router and its hosts"},
    {"service_time", WEFT_TIME, "10us", .max = "1s", .help = "a server's time for one request"},
};

static void read_switch(weft_setup *setup, struct atm *atm)
{
    atm->ports = (uint32_t)weft_get(setup, "ports")->integer;
    atm->boards = (uint32_t)weft_get(setup, "boards")->integer;
    if (atm->boards > atm->ports)
        atm->boards = atm->ports;
    atm->roles = atm->traffic == IP ? ROLES : SWITCH_ROLES;
    atm->queueing = (enum queueing)weft_get(setup, "queueing")->word;
    double slot = (double)CELL_BITS * TICKS_PER_US / weft_get(setup, "line_rate")->real;
    atm->slot = (weft_time)(slot + 1.0 / 2);
    /* A request and its grant share the slot, and each gets as much of it as it can. */
    atm->crossing = (atm->slot - TURNS) / (atm->queueing == AT_INPUTS ? 2 : 1);

    const weft_setting *buffer = weft_get(setup, "buffer");
    atm->buffer = buffer->word < 0     ? buffer->integer
                  : atm->traffic == IP ? IP_BUFFER
                                       : BERNOULLI_BUFFER;
    atm->discard = atm->traffic == IP ? (enum discard)weft_get(setup, "discard")->word : TAIL;
    double share = atm->discard == EARLY ? weft_get(setup, "early_threshold")->real : 1;
    int64_t early_limit = (int64_t)(share * (double)atm->buffer);
    atm->early_limit = early_limit ? early_limit : 1;
}

static void read_networks(weft_setup *setup, struct atm *atm)
{
    atm->request_bytes = weft_get(setup, "request_bytes")->integer;
    atm->reply_bytes = weft_get(setup, "reply_bytes")->integer;
    atm->reply_sizes = (enum reply_sizes)weft_get(setup, "reply_sizes")->word;
    atm->mtu = weft_get(setup, "mtu")->integer;
    atm->router_buffer = weft_get(setup, "router_buffer")->integer;
    atm->line_delay = weft_get(setup, "line_delay")->integer;
    atm->network_delay = weft_get(setup, "network_delay")->integer;
    atm->service_time = weft_get(setup, "service_time")->integer;
    if (atm->request_bytes > atm->mtu)
        weft_refuse(setup, "a request is one packet, but request_bytes is %lld and mtu is %lld",
                    (long long)atm->request_bytes, (long long)atm->mtu);
    if (aal5_cells(atm->mtu) > atm->router_buffer)
        weft_refuse(setup, "router_buffer must hold a packet of mtu bytes, which is %lld cells",
                    (long long)aal5_cells(atm->mtu));
    if (atm->load == 0)
        return;
    /* Each line carries its own clients' requests and, on average, as many replies. */
    double cells = (double)aal5_cells(atm->request_bytes) + mean_reply_cells(atm);
    atm->request_gap = cells * (double)atm->slot / atm->load;
    if (atm->request_gap <= (double)atm->service_time)
        weft_warn(setup,
                  "the servers cannot keep up: at this load each gets a request every %.3g us, and "
                  "service_time is %.3g us",
                  atm->request_gap / TICKS_PER_US, (double)atm->service_time / TICKS_PER_US);
}

static void link_fabric(weft_setup *setup, const struct atm *atm, uint32_t port)
{
    weft_id input = lp_at(atm, port, INPUT);
    for (uint32_t other = 0; other < atm->ports; other++) {
        weft_id output = lp_at(atm, other, OUTPUT);
        weft_add_link(setup, input, output, atm->crossing);
        if (atm->queueing == AT_INPUTS)
            weft_add_link(setup, output, input, atm->slot - atm->crossing - TURNS);
    }
}

static void link_network(weft_setup *setup, const struct atm *atm, uint32_t port)
{
    const struct {
        enum role from, to;
        weft_time delay;
    } links[] = {
        {OUTPUT, DOWNLINK, atm->line_delay},
        {DOWNLINK, SERVER, atm->network_delay},
        {DOWNLINK, CLIENTS, atm->network_delay},
        {SERVER, UPLINK, atm->service_time + atm->network_delay},
        {CLIENTS, UPLINK, atm->service_time + atm->network_delay},
        {UPLINK, INPUT, atm->slot + atm->line_delay},
    };
    for (size_t i = 0; i < sizeof links / sizeof *links; i++)
        weft_add_link(setup, lp_at(atm, port, links[i].from), lp_at(atm, port, links[i].to),
                      links[i].delay);
}

static const void *setup(weft_setup *setup)
{
    const weft_setting *duration = weft_get(setup, "duration");
    struct atm *atm = weft_setup_alloc(setup, 1, sizeof *atm);
    *atm = (struct atm){
        .traffic = (enum traffic)weft_get(setup, "traffic")->word,
        .load = weft_get(setup, "load")->real,
        .warmup = weft_get(setup, "warmup")->integer,
        .duration = duration->present ? duration->integer : WEFT_TIME_MAX,
    };
    if (atm->warmup >= atm->duration)
        return weft_refuse(setup, "warmup must be shorter than duration, or nothing is measured");
    read_switch(setup, atm);
    if (atm->traffic == IP)
        read_networks(setup, atm);
    atm->results = declare_results(setup, atm);

    weft_set_lps(setup, atm->ports * atm->roles);
    for (uint32_t port = 0; port < atm->ports; port++) {
        link_fabric(setup, atm, port);
        if (atm->traffic == IP)
            link_network(setup, atm, port);
    }
    return atm;
}

static void init(weft_lp *lp, void *state)
{
    const struct atm *atm = lp->shared;
    enum role role = role_of(atm, lp->id);
    if (role == INPUT && atm->traffic == BERNOULLI)
        input_await_cell(lp);
    else if (role == DOWNLINK)
        downlink_start(lp, state);
    else if (role == CLIENTS)
        clients_start(lp, state);
}

static void event(weft_lp *lp, void *state, const weft_event *event)
{
    const void *payload = weft_payload(event);
    switch ((enum kind)event->kind) {
    case CELL_OFFERED:
        input_offer(lp, state);
        break;
    case CELL_IN:
        input_receive(lp, state, payload);
        break;
    case GRANT:
        input_granted(lp, state);
        break;
    case CELL_SWITCHED:
        output_receive(lp, state, payload);
        break;
    case CELL_OUT:
        output_sent(lp, state, payload);
        break;
    case CELL_RECEIVED:
        downlink_receive(lp, state, payload);
        break;
    case REQUEST_ARRIVES:
        server_answer(lp, state, payload);
        break;
    case REQUEST_DUE:
        clients_ask(lp);
        break;
    case REPLY_ARRIVES:
        clients_receive(lp, state, payload);
        break;
    case MESSAGE_SENT:
        uplink_send(lp, state, payload);
        break;
    }
}

static size_t state_size_of(const void *shared, weft_id lp)
{
    static const size_t sizes[ROLES] = {
        [INPUT] = sizeof(struct input),       [OUTPUT] = sizeof(struct output),
        [DOWNLINK] = sizeof(struct downlink), [SERVER] = sizeof(struct server),
        [CLIENTS] = sizeof(struct clients),   [UPLINK] = sizeof(struct uplink),
    };
    return sizes[role_of(shared, lp)];
}

/* Only the fabric is ever cut. Boards are split if there are too few to go round. */
static uint32_t place(const void *shared, weft_id lp, uint32_t workers)
{
    const struct atm *atm = shared;
    uint32_t parts = workers <= atm->boards ? atm->boards : atm->ports;
    uint32_t part = port_of(atm, lp) * parts / atm->ports;
    return part * workers / parts;
}

/* Events per cell. The other LPs see only packets. */
static double weight(const void *shared, weft_id lp)
{
    const struct atm *atm = shared;
    enum role role = role_of(atm, lp);
    if (role == INPUT)
        return atm->queueing == AT_INPUTS ? 2 : 1;
    return role == OUTPUT ? 2 : role == DOWNLINK ? 1 : 0.1;
}

static const weft_model model = {
    .unit = "us",
    .ticks_per_unit = TICKS_PER_US,
    .ticks_per_second = (int64_t)TICKS_PER_US * 1000000,
    .state_version = 1,
    .setup = setup,
    .init = init,
    .event = event,
    .finish = count_cells,
    .summarize = summarize,
    .state_size_of = state_size_of,
    .place = place,
    .weight = weight,
};

WEFT_PLUGIN = {WEFT_MODEL(model), .name = "atm", .summary = "a cell switch fed by IP networks",
               WEFT_OPTIONS(options)};
