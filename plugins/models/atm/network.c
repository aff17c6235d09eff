/* The two directions of the IP network behind a port. Its router cuts packets into AAL5
 * cells on the way up, and puts them together on the way down. */
#include "atm.h"

struct frame {
    uint32_t serial;
    uint32_t cells; /* received so far */
};

/* The line takes packets in order, so every cell's slot is known when its packet comes. */
static void send_packet(weft_lp *lp, struct uplink *uplink, struct cell cell)
{
    const struct atm *atm = lp->shared;
    int64_t earliest = (lp->now + atm->line_delay + atm->slot - 1) / atm->slot + 1;
    int64_t first = uplink->free_slot > earliest ? uplink->free_slot : earliest;
    weft_count(lp, atm->results.packets_sent, 1);
    if (first - earliest + cell.cells > atm->router_buffer) {
        weft_count(lp, atm->results.lost_in_routers, 1);
        return;
    }
    weft_id input = beside(lp, INPUT);
    for (; cell.index < cell.cells; cell.index++) {
        cell.entered = first + cell.index;
        weft_send(lp, input, cell.entered * atm->slot - lp->now, CELL_IN, &cell, sizeof cell);
    }
    uplink->free_slot = first + cell.cells;
}

void uplink_send(weft_lp *lp, struct uplink *uplink, const struct message *message)
{
    const struct atm *atm = lp->shared;
    for (int64_t left = message->bytes; left > 0; left -= atm->mtu) {
        bool last = left <= atm->mtu;
        uplink->serial = next_serial(uplink->serial);
        struct cell cell = {
            .packet = {.asked = message->asked,
                       .serial = uplink->serial,
                       .source = port_of(atm, lp->id),
                       .target = (uint16_t)message->target},
            .cells = (uint16_t)aal5_cells(last ? left : atm->mtu),
            .flags = message->flags | (left == message->bytes ? FIRST_PACKET : 0u) |
                     (last ? LAST_PACKET : 0u),
        };
        send_packet(lp, uplink, cell);
    }
}

void downlink_start(weft_lp *lp, struct downlink *downlink)
{
    const struct atm *atm = lp->shared;
    downlink->frames = weft_block_new(lp, atm->ports * sizeof(struct frame));
}

/* Cells of different circuits come interleaved. A packet that lacks a cell never
 * reaches its length, and the circuit's next packet takes its place. */
void downlink_receive(weft_lp *lp, const struct downlink *downlink, const struct cell *cell)
{
    const struct atm *atm = lp->shared;
    struct frame *frame =
        weft_block_write(lp, downlink->frames, cell->packet.source * sizeof *frame, sizeof *frame);
    if (frame->serial != cell->packet.serial)
        *frame = (struct frame){.serial = cell->packet.serial};
    if (++frame->cells != cell->cells)
        return;
    weft_count(lp, atm->results.packets_delivered, 1);
    bool reply = cell->flags & IS_REPLY;
    weft_send(lp, beside(lp, reply ? CLIENTS : SERVER), atm->network_delay,
              reply ? REPLY_ARRIVES : REQUEST_ARRIVES, cell, sizeof *cell);
}
