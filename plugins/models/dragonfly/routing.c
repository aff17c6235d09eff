/* Minimal, Valiant and UGAL-L routing. A packet's first router decides on any detour: by a
 * third group, or by a third router if the packet stays in its group. */
#include "dragonfly.h"

/* A way to the target from a packet's first router. */
struct path {
    uint32_t port;
    uint32_t exit;
    int64_t hops; /* taking a local hop in each further group, as most paths do */
};

static uint32_t pick_exit(weft_lp *lp, uint32_t from, uint32_t to)
{
    const struct dragonfly *net = lp->shared;
    uint32_t cable = net->cables > 1 ? (uint32_t)weft_below(lp->rng, net->cables) : 0;
    return exit_towards(net, from, to, cable);
}

static uint32_t port_for_exit(const struct dragonfly *net, const struct router *router,
                              uint32_t exit)
{
    uint32_t rank = exit / net->global_links;
    return rank == router->rank ? net->first_global + exit % net->global_links : net->seats + rank;
}

/* A number below `count` that is neither `one` nor `other`, which differ. */
static uint32_t pick_third(weft_lp *lp, uint32_t count, uint32_t one, uint32_t other)
{
    uint32_t third = (uint32_t)weft_below(lp->rng, count - 2);
    third += third >= (one < other ? one : other);
    return third + (third >= (one < other ? other : one));
}

static struct path path_by_group(weft_lp *lp, const struct router *router, uint32_t group,
                                 int64_t global_hops)
{
    const struct dragonfly *net = lp->shared;
    uint32_t exit = pick_exit(lp, router->group, group);
    uint32_t port = port_for_exit(net, router, exit);
    return (struct path){port, exit, 2 * global_hops + (class_of(net, port) == LOCAL)};
}

static struct path direct_path(weft_lp *lp, const struct router *router, struct address target)
{
    const struct dragonfly *net = lp->shared;
    if (target.group != router->group)
        return path_by_group(lp, router, target.group, 1);
    return (struct path){.port = net->seats + target.rank, .hops = 1};
}

static struct path detour(weft_lp *lp, const struct router *router, struct address target)
{
    const struct dragonfly *net = lp->shared;
    if (target.group != router->group)
        return path_by_group(lp, router, pick_third(lp, net->groups, router->group, target.group),
                             2);
    return (struct path){.port = net->seats + pick_third(lp, net->ranks, router->rank, target.rank),
                         .hops = 2};
}

/* The packets that wait for a port, or that it has sent and not been paid for. */
static int64_t backlog(weft_lp *lp, const struct router *router, uint32_t number)
{
    const struct port *port =
        weft_block_read(lp, router->ports, number * sizeof *port, sizeof *port);
    int64_t packets = 0;
    for (int i = 0; i < VIRTUAL_CHANNELS; i++)
        packets += (int64_t)port->channels[i].waiting + port->channels[i].unpaid;
    return packets;
}

static struct path first_path(weft_lp *lp, const struct router *router, struct address target)
{
    const struct dragonfly *net = lp->shared;
    bool has_third = (target.group == router->group ? net->ranks : net->groups) > 2;
    if (net->routing == MINIMAL || !has_third)
        return direct_path(lp, router, target);
    struct path longer = detour(lp, router, target);
    if (net->routing == VALIANT)
        return longer;
    struct path direct = direct_path(lp, router, target);
    return backlog(lp, router, direct.port) * direct.hops <=
                   backlog(lp, router, longer.port) * longer.hops + net->ugal_bias
               ? direct
               : longer;
}

uint32_t route(weft_lp *lp, const struct router *router, struct packet *packet)
{
    const struct dragonfly *net = lp->shared;
    struct address target = packet->target;
    if (target.group == router->group && target.rank == router->rank)
        return target.seat;
    if (packet->link == TERMINAL) {
        struct path path = first_path(lp, router, target);
        packet->exit = (uint16_t)path.exit;
        return path.port;
    }
    if (target.group == router->group)
        return net->seats + target.rank;
    if (packet->link == GLOBAL)
        packet->exit = (uint16_t)pick_exit(lp, router->group, target.group);
    return port_for_exit(net, router, packet->exit);
}
