/* A router with virtual cut-through and credits. A packet holds its place in the input
 * buffer until its tail has left, but blocks none behind it.
 *
 * A packet first gets a credit for the next buffer, and then its turn on the link. Turns go
 * in the order of credits, so its time on the link is known at once, and it is sent ahead
 * with no further event. Only packets that lack a credit are kept in memory. */
#include "dragonfly.h"

void router_start(weft_lp *lp, struct router *router)
{
    const struct dragonfly *net = lp->shared;
    uint32_t index = lp->id / (net->seats + 1);
    router->group = index / net->ranks;
    router->rank = index % net->ranks;
    router->ports =
        weft_block_new(lp, (net->first_global + net->global_links) * sizeof(struct port));
}

static struct port *change_port(weft_lp *lp, const struct router *router, uint32_t number)
{
    return weft_block_write(lp, router->ports, number * sizeof(struct port), sizeof(struct port));
}

/* Every path climbs the order local 0, global 0, local 1, global 1, local 2. No buffer
 * waits for one that is not above it, which rules out deadlock. */
static uint8_t next_channel(const struct packet *packet, enum link_class out)
{
    return (uint8_t)(packet->channel + (packet->link >= out));
}

static void return_credit(weft_lp *lp, const struct packet *packet, weft_time tail_gone)
{
    const struct dragonfly *net = lp->shared;
    weft_time delay = tail_gone + net->links[packet->link].latency;
    struct credit credit = {packet->port, packet->channel};
    if (packet->link == TERMINAL)
        weft_send(lp, packet->sender, delay, TERMINAL_CREDIT, NULL, 0);
    else
        weft_send(lp, packet->sender, delay, CREDIT, &credit, sizeof credit);
}

static void transmit(weft_lp *lp, const struct router *router, uint32_t number, struct port *port,
                     struct packet packet)
{
    const struct dragonfly *net = lp->shared;
    enum link_class out = class_of(net, number);
    const struct link *link = &net->links[out];
    weft_time wait = weft_time_max(port->free_at - lp->now, 0);
    port->free_at = lp->now + wait + link->packet_time;
    return_credit(lp, &packet, wait + link->packet_time);

    weft_id peer = peer_of(net, router->group, router->rank, number);
    if (out == TERMINAL) {
        weft_send(lp, peer, wait + link->packet_time + link->latency, DELIVERY, &packet,
                  sizeof packet);
        return;
    }
    packet.channel = next_channel(&packet, out);
    packet.link = (uint8_t)out;
    packet.port = (uint16_t)number;
    packet.sender = lp->id;
    packet.hops++;
    port->channels[packet.channel].unpaid++;
    weft_send(lp, peer, wait + link->head_delay, PACKET, &packet, sizeof packet);
}

void router_receive(weft_lp *lp, struct router *router, const struct packet *arrived)
{
    const struct dragonfly *net = lp->shared;
    struct packet packet = *arrived;
    router->injected += packet.link == TERMINAL;
    if (net->results.in_flight && packet.link == TERMINAL)
        weft_change(lp, net->results.in_flight, 1);
    router->measured[packet.link] += is_measured(net, lp->now);

    uint32_t number = route(lp, router, &packet);
    enum link_class out = class_of(net, number);
    struct port *port = change_port(lp, router, number);
    /* A terminal takes whatever comes, so its link needs no credit. */
    struct channel *channel = &port->channels[out == TERMINAL ? 0 : next_channel(&packet, out)];
    if (out != TERMINAL && channel->unpaid == net->links[out].buffer)
        waiting_add(lp, channel, &packet);
    else
        transmit(lp, router, number, port, packet);
}

void router_credit(weft_lp *lp, const struct router *router, const struct credit *credit)
{
    struct port *port = change_port(lp, router, credit->port);
    struct channel *channel = &port->channels[credit->channel];
    if (!channel->unpaid) {
        weft_fail(lp, "port %u got a credit that it was not owed", credit->port);
        return;
    }
    channel->unpaid--;
    if (channel->waiting)
        transmit(lp, router, credit->port, port, waiting_take(lp, channel));
}
