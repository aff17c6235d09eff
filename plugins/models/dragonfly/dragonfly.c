/* A dragonfly interconnect, packet by packet, with the traffic patterns of Mikida and Kale,
 * "An Adaptive Non-Blocking GVT Algorithm". This file has the options, the wiring and the
 * placement; dragonfly.h shows how LPs and ports are numbered. */
#include "dragonfly.h"

enum { MOST_PORTS = 100000000 };

static const weft_option options[] = {
    {"terminals_per_router", WEFT_INTEGER, "4", "1", "256", .help = "terminals on each router"},
    {"routers_per_group", WEFT_INTEGER, "8", "1", "256", .help = "routers in a group, all linked"},
    {"global_links", WEFT_INTEGER, "4", "0", "128",
     .help = "links from each router to other groups; 0 gives a single group"},
    {"groups", WEFT_INTEGER, "auto", "1", "32769", "auto",
     "auto is the most that can all be linked; fewer get parallel links"},
    {"routing", WEFT_CHOICE, "minimal", .words = "minimal|valiant|ugal",
     .help = "the shortest way, a random detour, or whichever of the two looks less loaded"},
    {"ugal_bias", WEFT_INTEGER, "16", "0", "1000000000",
     .help = "packets times hops by which a detour must look better"},
    {"pattern", WEFT_CHOICE, "uniform", .words = "uniform|worst|transpose|neighbor",
     .help = "send to any other terminal, to the next group, across the diagonal, or to the next "
             "terminal of the same router"},
    {"load", WEFT_REAL, "0.5", "0", "1", .help = "offered share of a terminal's bandwidth"},
    {"inject_time", WEFT_TIME, "10us", "1ticks", .help = "how long terminals create packets"},
    {"packets", WEFT_INTEGER, NULL, "1", "1000000000000",
     .help = "how many packets each terminal creates, in place of inject_time"},
    {"warmup", WEFT_TIME, "auto", .words = "auto",
     .help = "time that is not measured; auto is 30% of the time of injection"},
    {"packet_bytes", WEFT_INTEGER, "512", "1", "1048576", .help = "the size of every packet"},
    {"bandwidth", WEFT_REAL, "200", "0.001", "8000", .help = "Gb/s of every link, each way"},
    {"terminal_bandwidth", WEFT_REAL, NULL, "0.001", "8000",
     .help = "Gb/s of terminal links, in place of bandwidth"},
    {"local_bandwidth", WEFT_REAL, NULL, "0.001", "8000", .help = "the same within a group"},
    {"global_bandwidth", WEFT_REAL, NULL, "0.001", "8000", .help = "the same between groups"},
    {"terminal_latency", WEFT_TIME, "10ns", .max = "1s", .help = "from a terminal to its router"},
    {"local_latency", WEFT_TIME, "30ns", .max = "1s", .help = "between routers of one group"},
    {"global_latency", WEFT_TIME, "300ns", .max = "1s", .help = "between groups"},
    {"router_delay", WEFT_TIME, "50ns", .max = "1s", .help = "through an idle router"},
    {"terminal_buffer", WEFT_INTEGER, "32", "1", "4096",
     .help = "packets that a router holds from each terminal"},
    {"local_buffer", WEFT_INTEGER, "32", "1", "65536",
     .help = "packets that it holds for each virtual channel of a local link"},
    {"global_buffer", WEFT_INTEGER, "128", "1", "65536", .help = "the same for a global link"},
};

static bool read_topology(weft_setup *setup, struct dragonfly *net)
{
    net->seats = (uint32_t)weft_get(setup, "terminals_per_router")->integer;
    net->ranks = (uint32_t)weft_get(setup, "routers_per_group")->integer;
    net->global_links = (uint32_t)weft_get(setup, "global_links")->integer;
    net->first_global = net->seats + net->ranks;
    uint32_t exits = net->ranks * net->global_links;
    const weft_setting *groups = weft_get(setup, "groups");
    net->groups = groups->word < 0 ? (uint32_t)groups->integer : exits + 1;
    if (net->groups > exits + 1)
        return weft_refuse(setup,
                           "groups is %u, but routers_per_group * global_links is %u, which links "
                           "at most %u groups",
                           net->groups, exits, exits + 1);
    uint64_t ports = (uint64_t)net->groups * net->ranks * (net->first_global + net->global_links);
    if (ports > MOST_PORTS)
        return weft_refuse(setup, "%u groups of this size have %llu ports, and the limit is %d",
                           net->groups, (unsigned long long)ports, MOST_PORTS);
    net->terminals = net->groups * net->ranks * net->seats;
    net->cables = net->groups > 1 ? exits / (net->groups - 1) : 0;
    return true;
}

static void read_links(weft_setup *setup, struct dragonfly *net)
{
    static const struct {
        const char *bandwidth, *latency, *buffer;
    } names[LINK_CLASSES] = {
        {"terminal_bandwidth", "terminal_latency", "terminal_buffer"},
        {"local_bandwidth", "local_latency", "local_buffer"},
        {"global_bandwidth", "global_latency", "global_buffer"},
    };
    net->least_packet_time = WEFT_NEVER;
    for (int i = 0; i < LINK_CLASSES; i++) {
        const weft_setting *own = weft_get(setup, names[i].bandwidth);
        double bits_per_ns = (own->present ? own : weft_get(setup, "bandwidth"))->real;
        double ticks =
            (double)(8 * weft_get(setup, "packet_bytes")->integer * TICKS_PER_NS) / bits_per_ns;
        net->links[i] = (struct link){
            .latency = weft_get(setup, names[i].latency)->integer,
            .packet_time = (weft_time)(ticks + 1.0 / 2),
            .buffer = (uint32_t)weft_get(setup, names[i].buffer)->integer,
        };
        net->least_packet_time = weft_time_min(net->least_packet_time, net->links[i].packet_time);
    }
    /* Behind a slow link, a head waits until no faster link could run out of the packet. */
    for (struct link *link = net->links; link < net->links + LINK_CLASSES; link++)
        link->head_delay = link->latency + weft_get(setup, "router_delay")->integer +
                           link->packet_time - net->least_packet_time;
}

static void read_pattern(weft_setup *setup, struct dragonfly *net)
{
    net->pattern = (enum pattern)weft_get(setup, "pattern")->word;
    for (uint32_t rows = 1; rows * rows <= net->terminals; rows++)
        if (net->terminals % rows == 0)
            net->rows = rows;
    if (net->terminals == 1)
        weft_refuse(setup, "a single terminal has no other to send to");
    else if (net->pattern == WORST && net->groups == 1)
        weft_refuse(setup, "pattern worst sends to the next group, and there is a single group");
    else if (net->pattern == NEIGHBOR && net->seats == 1)
        weft_refuse(setup, "pattern neighbor needs at least 2 terminals_per_router");
    else if (net->pattern == TRANSPOSE && net->rows == 1)
        weft_refuse(setup, "pattern transpose needs a matrix, and %u terminals make only one row",
                    net->terminals);
}

static void read_injection(weft_setup *setup, struct dragonfly *net)
{
    const weft_setting *packets = weft_get(setup, "packets");
    double load = weft_get(setup, "load")->real;
    net->packet_gap = load > 0 ? (double)net->links[TERMINAL].packet_time / load : 0;
    if (!packets->present) {
        net->packets = load > 0 ? INT64_MAX : 0;
        net->inject_time = net->measure_end = weft_get(setup, "inject_time")->integer;
        return;
    }
    double expected_time = (double)packets->integer * net->packet_gap;
    if (load == 0 || expected_time > (double)(WEFT_TIME_MAX >> 6)) {
        weft_refuse(setup, "at a load of %g, simulated time would run out before the packets did",
                    load);
        return;
    }
    net->packets = packets->integer;
    net->inject_time = WEFT_TIME_MAX;
    net->measure_end = (weft_time)expected_time;
}

static void read_warmup(weft_setup *setup, struct dragonfly *net)
{
    const weft_setting *warmup = weft_get(setup, "warmup");
    net->warmup = warmup->word < 0 ? warmup->integer : net->measure_end / 10 * 3;
    if (net->warmup >= net->measure_end)
        weft_refuse(setup, "warmup leaves nothing to measure: injection ends at %.15g ns",
                    (double)net->measure_end / TICKS_PER_NS);
}

static bool has_link(const struct dragonfly *net, uint32_t rank, uint32_t port)
{
    if (port < net->first_global)
        return port != net->seats + rank;
    return rank * net->global_links + port - net->first_global < net->cables * (net->groups - 1);
}

/* A link carries heads and credits, and a credit follows a whole packet out of the router. */
static void link_router(weft_setup *setup, const struct dragonfly *net, uint32_t group,
                        uint32_t rank)
{
    weft_id router = router_at(net, group, rank);
    for (uint32_t port = 0; port < net->first_global + net->global_links; port++) {
        if (!has_link(net, rank, port))
            continue;
        const struct link *link = &net->links[class_of(net, port)];
        weft_id peer = peer_of(net, group, rank, port);
        weft_time least = link->latency + net->least_packet_time;
        if (class_of(net, port) == TERMINAL)
            weft_add_link(setup, peer, router, link->head_delay);
        else
            least = weft_time_min(least, link->head_delay);
        weft_add_link(setup, router, peer, least);
    }
}

static const void *setup(weft_setup *setup)
{
    struct dragonfly *net = weft_setup_alloc(setup, 1, sizeof *net);
    if (!read_topology(setup, net))
        return NULL;
    read_links(setup, net);
    read_pattern(setup, net);
    read_injection(setup, net);
    read_warmup(setup, net);
    net->routing = (enum routing)weft_get(setup, "routing")->word;
    net->ugal_bias = weft_get(setup, "ugal_bias")->integer;
    if (net->routing != MINIMAL && net->groups == 2)
        weft_warn(setup, "two groups have no third to go by, so routing between them is minimal");
    net->results = declare_results(setup);

    weft_set_lps(setup, router_at(net, net->groups, 0));
    for (uint32_t group = 0; group < net->groups; group++)
        for (uint32_t rank = 0; rank < net->ranks; rank++)
            link_router(setup, net, group, rank);
    return net;
}

static void init(weft_lp *lp, void *state)
{
    if (is_router(lp->shared, lp->id))
        router_start(lp, state);
    else
        terminal_start(lp, state);
}

static void event(weft_lp *lp, void *state, const weft_event *event)
{
    switch ((enum kind)event->kind) {
    case PACKET:
        router_receive(lp, state, weft_payload(event));
        break;
    case CREDIT:
        router_credit(lp, state, weft_payload(event));
        break;
    case TERMINAL_CREDIT:
        terminal_credit(lp, state);
        break;
    case DELIVERY:
        terminal_receive(lp, state, weft_payload(event));
        break;
    }
}

static size_t state_size_of(const void *shared, weft_id lp)
{
    return is_router(shared, lp) ? sizeof(struct router) : sizeof(struct terminal);
}

/* Only global links, the longest, are cut, unless there are too few groups to go round. */
static uint32_t place(const void *shared, weft_id lp, uint32_t workers)
{
    const struct dragonfly *net = shared;
    uint32_t routers_per_part = workers <= net->groups ? net->ranks : 1;
    uint64_t part = lp / (net->seats + 1) / routers_per_part;
    return (uint32_t)(part * workers / (net->groups * net->ranks / routers_per_part));
}

/* Each packet is two events for terminals, and six or more for routers. */
static double weight(const void *shared, weft_id lp)
{
    const struct dragonfly *net = shared;
    return is_router(net, lp) ? 3 * net->seats : 1;
}

static const weft_model model = {
    .unit = "ns",
    .ticks_per_unit = TICKS_PER_NS,
    .ticks_per_second = (int64_t)TICKS_PER_NS * 1000000000,
    .state_version = 1,
    .setup = setup,
    .init = init,
    .event = event,
    .finish = count_packets,
    .summarize = summarize,
    .state_size_of = state_size_of,
    .place = place,
    .weight = weight,
};

WEFT_PLUGIN = {WEFT_MODEL(model), .name = "dragonfly",
               .summary = "a packet-level interconnect with credits and adaptive routing",
               WEFT_OPTIONS(options)};
