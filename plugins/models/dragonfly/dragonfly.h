/* What the parts of the dragonfly model share.
 *
 * Each router is an LP, followed by an LP for each of its terminals. A router's ports are
 * numbered: its terminals, then the routers of its group by rank (its own is unused), then
 * its global links. A group's global links, taken router by router, are its exits. */
#ifndef DRAGONFLY_H
#define DRAGONFLY_H

#include <weft/model.h>

enum { TICKS_PER_NS = 1000, VIRTUAL_CHANNELS = 3 };

enum link_class { TERMINAL, LOCAL, GLOBAL, LINK_CLASSES };

/* Each is in the order of its option's words. */
enum routing { MINIMAL, VALIANT, UGAL };
enum pattern { UNIFORM, WORST, TRANSPOSE, NEIGHBOR };

enum kind {
    PACKET,          /* router: a packet's head has passed the pipeline */
    CREDIT,          /* router: a packet has left the buffer at the far end of a link */
    TERMINAL_CREDIT, /* terminal: the same */
    DELIVERY         /* terminal: a packet's tail has arrived */
};

struct address {
    uint16_t group;
    uint8_t rank; /* of the router in its group */
    uint8_t seat; /* of the terminal on its router */
};

struct packet {
    weft_time created;
    struct address target;
    uint16_t exit; /* by which it is to leave the group that it is in */
    uint16_t hops;
    /* The link that it last took, along which its credit goes back. */
    weft_id sender;
    uint16_t port; /* the sender's */
    uint8_t channel;
    uint8_t link;
};

struct credit {
    uint16_t port;
    uint16_t channel;
};

/* One virtual channel of an output port. Packets wait only while it has no credit. */
struct channel {
    weft_block heap;
    uint32_t waiting;
    uint32_t unpaid; /* packets given to the link whose credits have not come back */
};

struct port {
    weft_time free_at;
    struct channel channels[VIRTUAL_CHANNELS];
};

struct router {
    weft_block ports;
    uint32_t group;
    uint32_t rank;
    int64_t injected;
    int64_t measured[LINK_CLASSES]; /* arrivals */
};

struct terminal {
    weft_time created; /* its latest packet; WEFT_NEVER once it has no more */
    weft_time free_at;
    int64_t sent;
    int64_t delivered;
    int64_t hops;
    int64_t measured_out;
    int64_t measured_in;
};

struct link {
    weft_time latency;
    weft_time packet_time; /* from a packet's head to its tail */
    weft_time head_delay;  /* from one router's output to the next one's */
    uint32_t buffer;       /* packets per virtual channel, at the far end */
};

struct results {
    weft_counter injected, delivered, hops, accepted, carried[LINK_CLASSES];
    weft_histogram latency, sent_per_terminal;
    weft_level in_flight;
};

struct dragonfly {
    uint32_t seats, ranks, global_links, groups; /* p, a, h and g in the literature */
    uint32_t terminals;
    uint32_t cables;       /* between any two groups */
    uint32_t first_global; /* port */
    uint32_t rows;         /* of the matrix that `transpose` turns over */
    enum routing routing;
    enum pattern pattern;
    int64_t ugal_bias;
    struct link links[LINK_CLASSES];
    weft_time least_packet_time;
    double packet_gap; /* mean ticks between a terminal's packets */
    int64_t packets;   /* per terminal, at most */
    weft_time inject_time;
    weft_time warmup, measure_end; /* rates are measured between these */
    struct results results;
};

/* ---- The topology ---- */

static inline weft_id router_at(const struct dragonfly *net, uint32_t group, uint32_t rank)
{
    return (group * net->ranks + rank) * (net->seats + 1);
}

static inline bool is_router(const struct dragonfly *net, weft_id lp)
{
    return lp % (net->seats + 1) == 0;
}

static inline enum link_class class_of(const struct dragonfly *net, uint32_t port)
{
    return port < net->seats ? TERMINAL : port < net->first_global ? LOCAL : GLOBAL;
}

/* Exits lead in turn to the next group, the one after it and so on, once for each cable. */
static inline uint32_t exit_towards(const struct dragonfly *net, uint32_t from, uint32_t to,
                                    uint32_t cable)
{
    return cable * (net->groups - 1) + (to > from ? to : to + net->groups) - from - 1;
}

static inline uint32_t group_beyond(const struct dragonfly *net, uint32_t from, uint32_t exit)
{
    return (from + 1 + exit % (net->groups - 1)) % net->groups;
}

/* The LP at the far end of a port that has a link. */
static inline weft_id peer_of(const struct dragonfly *net, uint32_t group, uint32_t rank,
                              uint32_t port)
{
    if (port < net->seats)
        return router_at(net, group, rank) + 1 + port;
    if (port < net->first_global)
        return router_at(net, group, port - net->seats);
    uint32_t exit = rank * net->global_links + port - net->first_global;
    uint32_t beyond = group_beyond(net, group, exit);
    uint32_t way_back = exit_towards(net, beyond, group, exit / (net->groups - 1));
    return router_at(net, beyond, way_back / net->global_links);
}

static inline bool is_measured(const struct dragonfly *net, weft_time time)
{
    return time >= net->warmup && time < net->measure_end;
}

/* router.c */
void router_start(weft_lp *lp, struct router *router);
void router_receive(weft_lp *lp, struct router *router, const struct packet *arrived);
void router_credit(weft_lp *lp, const struct router *router, const struct credit *credit);

/* routing.c. The port by which a packet leaves; on entering a group, it picks its exit. */
uint32_t route(weft_lp *lp, const struct router *router, struct packet *packet);

/* waiting.c. A channel's waiting packets, oldest first. */
void waiting_add(weft_lp *lp, struct channel *channel, const struct packet *packet);
struct packet waiting_take(weft_lp *lp, struct channel *channel);

/* terminal.c */
void terminal_start(weft_lp *lp, struct terminal *terminal);
void terminal_credit(weft_lp *lp, struct terminal *terminal);
void terminal_receive(weft_lp *lp, struct terminal *terminal, const struct packet *packet);

/* results.c */
struct results declare_results(weft_setup *setup);
void count_packets(weft_lp *lp, void *state);
void summarize(weft_summary *summary, const void *shared);

#endif
