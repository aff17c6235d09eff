/* The hosts on a network: clients that ask at random, and a server that answers. */
#include "atm.h"

/* A geometric size has no memory, so the number of full packets and the length of the
 * last one are independent. */
double mean_reply_cells(const struct atm *atm)
{
    if (atm->reply_sizes == FIXED) {
        int64_t full = (atm->reply_bytes - 1) / atm->mtu;
        return (double)(full * aal5_cells(atm->mtu) +
                        aal5_cells(atm->reply_bytes - full * atm->mtu));
    }
    double ends = 1 / (double)atm->reply_bytes;
    double goes_on = 1;
    double cells = 0;
    for (int64_t bytes = 1; bytes <= atm->mtu; bytes++) {
        cells += goes_on * ends * (double)aal5_cells(bytes);
        goes_on *= 1 - ends;
    }
    return (cells + goes_on * (double)aal5_cells(atm->mtu)) / (1 - goes_on);
}

static void await_request(weft_lp *lp)
{
    const struct atm *atm = lp->shared;
    if (atm->load == 0)
        return;
    double gap = weft_exponential(lp->rng, atm->request_gap);
    if (gap < (double)WEFT_TIME_MAX)
        wake_source(lp, weft_ticks(lp, gap), REQUEST_DUE);
}

void clients_start(weft_lp *lp, struct clients *clients)
{
    const struct atm *atm = lp->shared;
    clients->expected = weft_block_new(lp, atm->ports * sizeof(uint32_t));
    await_request(lp);
}

static uint32_t other_port(weft_lp *lp)
{
    const struct atm *atm = lp->shared;
    uint32_t ahead = 1 + (uint32_t)weft_below(lp->rng, atm->ports - 1);
    return (port_of(atm, lp->id) + ahead) % atm->ports;
}

/* Requests depend on nothing, so each is drawn one service time before it leaves. The
 * path through the clients is then no shorter than the path through the server. */
void clients_ask(weft_lp *lp)
{
    const struct atm *atm = lp->shared;
    struct message request = {
        .asked = lp->now + atm->service_time,
        .bytes = atm->request_bytes,
        .target = other_port(lp),
    };
    weft_send(lp, beside(lp, UPLINK), atm->service_time + atm->network_delay, MESSAGE_SENT,
              &request, sizeof request);
    weft_count(lp, atm->results.requests, 1);
    await_request(lp);
}

/* A reply's packets have consecutive serials, so a gap shows that one was lost. */
void clients_receive(weft_lp *lp, const struct clients *clients, const struct cell *last)
{
    const struct atm *atm = lp->shared;
    const struct packet *packet = &last->packet;
    uint32_t *expected = weft_block_write(lp, clients->expected, packet->source * sizeof *expected,
                                          sizeof *expected);
    if (!(last->flags & FIRST_PACKET) && packet->serial != *expected)
        return;
    if (!(last->flags & LAST_PACKET)) {
        *expected = next_serial(packet->serial);
        return;
    }
    weft_count(lp, atm->results.answered, 1);
    if (packet->asked >= atm->warmup)
        weft_sample(lp, atm->results.response_time, (lp->now - packet->asked) / TICKS_PER_NS);
}

void server_answer(weft_lp *lp, struct server *server, const struct cell *last)
{
    const struct atm *atm = lp->shared;
    struct message reply = {
        .asked = last->packet.asked,
        .bytes = atm->reply_bytes,
        .target = last->packet.source,
        .flags = IS_REPLY,
    };
    if (atm->reply_sizes == GEOMETRIC)
        reply.bytes = 1 + (int64_t)weft_geometric(lp->rng, 1 / (double)atm->reply_bytes);
    server->free_at = weft_time_max(server->free_at, lp->now) + atm->service_time;
    weft_send(lp, beside(lp, UPLINK), server->free_at - lp->now + atm->network_delay, MESSAGE_SENT,
              &reply, sizeof reply);
}
