/* The switch: slotted and non-blocking. A cell that has come off its line by the start
 * of slot k, and need not wait, crosses the fabric in slot k and goes out in slot k + 1.
 *
 * An output serves cells in the order in which it hears of them, so it knows a cell's
 * slot at once and needs no queue in memory. The two kinds of queueing differ only at
 * the input: it passes on every cell, or only its head, and then waits for a grant. */
#include "atm.h"

enum { UNQUEUED_SLOTS = 2 };

static bool was_damaged(weft_lp *lp, const struct losses *lost, const struct packet *packet)
{
    if (!lost->damaged)
        return false;
    const uint32_t *serial =
        weft_block_read(lp, lost->damaged, packet->source * sizeof *serial, sizeof *serial);
    return *serial == packet->serial;
}

static void lose(weft_lp *lp, struct losses *lost, const struct packet *packet)
{
    const struct atm *atm = lp->shared;
    lost->cells++;
    weft_change(lp, atm->results.in_switch, -1);
    if (atm->traffic != IP || was_damaged(lp, lost, packet))
        return;
    if (!lost->damaged)
        lost->damaged = weft_block_new(lp, atm->ports * sizeof(uint32_t));
    uint32_t *serial =
        weft_block_write(lp, lost->damaged, packet->source * sizeof *serial, sizeof *serial);
    *serial = packet->serial;
    weft_count(lp, atm->results.lost_in_switch, 1);
}

/* Whether a buffer that holds `held` cells takes this one. If not, it is lost. */
static bool admit(weft_lp *lp, struct losses *lost, int64_t held, const struct cell *cell)
{
    const struct atm *atm = lp->shared;
    int64_t limit = cell->index ? atm->buffer : atm->early_limit;
    if (held < limit && (atm->discard == TAIL || !was_damaged(lp, lost, &cell->packet)))
        return true;
    lose(lp, lost, &cell->packet);
    return false;
}

/* The cells of one slot reach an output a few ticks apart, in an order drawn anew each
 * time. At one tick, low ports would always win and high ones bear all the loss. */
static void forward(weft_lp *lp, struct input *input, const struct cell *cell, weft_time slot_in)
{
    const struct atm *atm = lp->shared;
    weft_time turn = (weft_time)weft_below(lp->rng, TURNS);
    weft_send(lp, lp_at(atm, cell->packet.target, OUTPUT), slot_in + atm->crossing + turn,
              CELL_SWITCHED, cell, sizeof *cell);
    input->forwarded++;
    input->head_waits = atm->queueing == AT_INPUTS;
}

void input_receive(weft_lp *lp, struct input *input, const struct cell *cell)
{
    const struct atm *atm = lp->shared;
    input->received++;
    weft_change(lp, atm->results.in_switch, 1);
    if (atm->queueing == AT_INPUTS &&
        !admit(lp, &input->lost, (int64_t)input->queue.count + input->head_waits, cell))
        return;
    if (input->head_waits)
        weft_fifo_push(lp, &input->queue, cell, sizeof *cell);
    else
        forward(lp, input, cell, 0);
}

/* A grant comes one tick before a slot starts, so that slot's new cell finds the room. */
void input_granted(weft_lp *lp, struct input *input)
{
    input->head_waits = false;
    if (!input->queue.count)
        return;
    struct cell cell;
    weft_fifo_pop(lp, &input->queue, &cell, sizeof cell);
    forward(lp, input, &cell, 1);
}

void input_await_cell(weft_lp *lp)
{
    const struct atm *atm = lp->shared;
    if (atm->load == 0)
        return;
    uint64_t empty_slots = weft_geometric(lp->rng, atm->load);
    if (empty_slots < (uint64_t)(WEFT_TIME_MAX / atm->slot))
        wake_source(lp, ((weft_time)empty_slots + 1) * atm->slot, CELL_OFFERED);
}

void input_offer(weft_lp *lp, struct input *input)
{
    const struct atm *atm = lp->shared;
    struct cell cell = {
        .packet = {.source = port_of(atm, lp->id),
                   .target = (uint16_t)weft_below(lp->rng, atm->ports)},
        .entered = lp->now / atm->slot,
    };
    input_receive(lp, input, &cell);
    input_await_cell(lp);
}

void output_receive(weft_lp *lp, struct output *output, const struct cell *cell)
{
    const struct atm *atm = lp->shared;
    int64_t this_slot = lp->now / atm->slot;
    int64_t its_slot = output->free_slot > this_slot ? output->free_slot : this_slot;
    weft_time until_its_slot = its_slot * atm->slot - lp->now;
    output->received++;
    if (atm->queueing == AT_INPUTS)
        weft_send(lp, lp_at(atm, cell->packet.source, INPUT), until_its_slot + atm->slot - 1, GRANT,
                  NULL, 0);
    else if (!admit(lp, &output->lost, its_slot - this_slot, cell))
        return;
    output->free_slot = its_slot + 1;
    output->held++;
    weft_send(lp, lp->id, until_its_slot + UNQUEUED_SLOTS * atm->slot, CELL_OUT, cell,
              sizeof *cell);
}

void output_sent(weft_lp *lp, struct output *output, const struct cell *cell)
{
    const struct atm *atm = lp->shared;
    output->held--;
    output->sent++;
    weft_change(lp, atm->results.in_switch, -1);
    if (is_measured(atm, lp->now)) {
        int64_t slots = lp->now / atm->slot - cell->entered;
        output->measured++;
        output->waited += slots - UNQUEUED_SLOTS;
        weft_sample(lp, atm->results.cell_delay, slots);
    }
    if (atm->traffic == IP)
        weft_send(lp, beside(lp, DOWNLINK), atm->line_delay, CELL_RECEIVED, cell, sizeof *cell);
}
