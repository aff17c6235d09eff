/* A binary heap on the time of creation. Serving the oldest packet first is fair to whole
 * flows, where taking turns at each router would favour those that have come least far. */
#include "dragonfly.h"

enum { FIRST_CAPACITY = 8 };

static void put(weft_lp *lp, const struct channel *channel, size_t at, struct packet packet)
{
    *(struct packet *)weft_block_write(lp, channel->heap, at * sizeof packet, sizeof packet) =
        packet;
}

void waiting_add(weft_lp *lp, struct channel *channel, const struct packet *packet)
{
    size_t at = channel->waiting++;
    size_t used = at * sizeof *packet;
    if (!channel->heap)
        channel->heap = weft_block_new(lp, FIRST_CAPACITY * sizeof *packet);
    else if (used == weft_block_size(lp, channel->heap))
        weft_block_resize(lp, channel->heap, 2 * used);
    const struct packet *heap = weft_block_read(lp, channel->heap, 0, used);
    for (; at && packet->created < heap[(at - 1) / 2].created; at = (at - 1) / 2)
        put(lp, channel, at, heap[(at - 1) / 2]);
    put(lp, channel, at, *packet);
}

struct packet waiting_take(weft_lp *lp, struct channel *channel)
{
    const struct packet *heap =
        weft_block_read(lp, channel->heap, 0, channel->waiting * sizeof *heap);
    size_t left = --channel->waiting;
    struct packet oldest = heap[0];
    struct packet last = heap[left];
    size_t at = 0;
    for (size_t child = 1; child < left; at = child, child = 2 * at + 1) {
        child += child + 1 < left && heap[child + 1].created < heap[child].created;
        if (last.created <= heap[child].created)
            break;
        put(lp, channel, at, heap[child]);
    }
    if (left)
        put(lp, channel, at, last);
    return oldest;
}
