/* A terminal: a Poisson source with an endless queue, and a sink.
 *
 * The queue takes no memory and the source no events. Each credit is spent at once on the
 * next packet, which leaves when it has been created and the link is free. */
#include "dragonfly.h"

/* Terminals are numbered without the routers between them. */
static uint32_t pick_target(weft_lp *lp, uint32_t self)
{
    const struct dragonfly *net = lp->shared;
    uint32_t per_group = net->seats * net->ranks;
    switch (net->pattern) {
    case WORST:
        return (self / per_group + 1) % net->groups * per_group +
               (uint32_t)weft_below(lp->rng, per_group);
    case TRANSPOSE: {
        uint32_t columns = net->terminals / net->rows;
        return self % columns * net->rows + self / columns;
    }
    case NEIGHBOR:
        return self - self % net->seats + (self + 1) % net->seats;
    case UNIFORM:
        break;
    }
    uint32_t other = (uint32_t)weft_below(lp->rng, net->terminals - 1);
    return other + (other >= self);
}

static struct address address_of(const struct dragonfly *net, uint32_t terminal)
{
    uint32_t router = terminal / net->seats;
    return (struct address){.group = (uint16_t)(router / net->ranks),
                            .rank = (uint8_t)(router % net->ranks),
                            .seat = (uint8_t)(terminal % net->seats)};
}

static bool create_next(weft_lp *lp, struct terminal *terminal)
{
    const struct dragonfly *net = lp->shared;
    if (terminal->created == WEFT_NEVER || terminal->sent == net->packets)
        return false;
    double gap = weft_exponential(lp->rng, net->packet_gap);
    weft_time created =
        gap < (double)WEFT_TIME_MAX ? terminal->created + weft_ticks(lp, gap) : WEFT_NEVER;
    terminal->created = created < net->inject_time ? created : WEFT_NEVER;
    return terminal->created != WEFT_NEVER;
}

static bool send_next(weft_lp *lp, struct terminal *terminal)
{
    if (!create_next(lp, terminal))
        return false;
    const struct dragonfly *net = lp->shared;
    const struct link *link = &net->links[TERMINAL];
    uint32_t router = lp->id / (net->seats + 1);
    struct packet packet = {
        .created = terminal->created,
        .target = address_of(net, pick_target(lp, lp->id - router - 1)),
        .sender = lp->id,
        .link = TERMINAL,
    };
    weft_time leaves = weft_time_max(weft_time_max(packet.created, terminal->free_at), lp->now);
    terminal->free_at = leaves + link->packet_time;
    terminal->sent++;
    weft_send(lp, router * (net->seats + 1), leaves - lp->now + link->head_delay, PACKET, &packet,
              sizeof packet);
    return true;
}

void terminal_start(weft_lp *lp, struct terminal *terminal)
{
    const struct dragonfly *net = lp->shared;
    for (uint32_t credits = net->links[TERMINAL].buffer; credits && send_next(lp, terminal);)
        credits--;
}

void terminal_credit(weft_lp *lp, struct terminal *terminal)
{
    terminal->measured_out += is_measured(lp->shared, lp->now);
    send_next(lp, terminal);
}

void terminal_receive(weft_lp *lp, struct terminal *terminal, const struct packet *packet)
{
    const struct dragonfly *net = lp->shared;
    struct address target = packet->target;
    if (router_at(net, target.group, target.rank) + 1 + target.seat != lp->id)
        weft_fail(lp, "a packet for another terminal was delivered here");
    terminal->delivered++;
    weft_change(lp, net->results.in_flight, -1);
    terminal->hops += packet->hops;
    terminal->measured_in += is_measured(net, lp->now);
    if (packet->created >= net->warmup)
        weft_sample(lp, net->results.latency, lp->now - packet->created);
}
