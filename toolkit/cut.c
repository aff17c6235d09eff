/* A few workers each send their minimum to all the others, so a cut takes one hop.
 * Many workers flush only the channels that they used, and reduce over a tree until as
 * many flushes were received as sent. A worker is at most one cut ahead of another, so
 * a cut's parity names it. */
#include <weft/toolkit/cut.h>

enum { FEW_WORKERS = 16, FANOUT = 8 };
enum type { FLUSH, ANSWER, AGAIN, CLOSE };

struct marker {
    uint32_t type;
    uint32_t parity;
    weft_cut_tally tally;
};

static const weft_cut_tally empty = {.least = WEFT_NEVER};

static bool is_direct(const weft_cut *cut)
{
    return cut->worker->count <= FEW_WORKERS;
}

static void add(weft_cut_tally *sum, weft_cut_tally part)
{
    sum->least = weft_time_min(sum->least, part.least);
    sum->flushes += part.flushes;
}

weft_cut weft_cut_new(weft_worker *worker)
{
    return (weft_cut){
        .worker = worker,
        .least_sent = WEFT_NEVER,
        .is_receiver = memset(weft_alloc(worker, worker->count), 0, worker->count),
        .receivers = weft_alloc(worker, worker->count * sizeof(uint32_t)),
        .own = {empty, empty},
        .subtree = empty,
        .wave = weft_wave_new(worker, weft_mark, FANOUT),
    };
}

static void flush(weft_cut *cut, uint32_t to, weft_time least)
{
    struct marker marker = {FLUSH, cut->joined & 1, {least, -1}};
    weft_mark(cut->worker, to, &marker, sizeof marker);
    add(&cut->own[marker.parity], (weft_cut_tally){least, 1});
    cut->markers++;
}

void weft_cut_join(weft_cut *cut, weft_time minimum)
{
    weft_time least = weft_time_min(minimum, cut->least_sent);
    cut->least_sent = WEFT_NEVER;
    cut->joined++;
    cut->open = true;
    cut->owes = !is_direct(cut);
    add(&cut->own[cut->joined & 1], (weft_cut_tally){least, 0});
    if (is_direct(cut)) {
        for (uint32_t to = 0; to < cut->worker->count; to++)
            if (to != cut->worker->id)
                flush(cut, to, least);
        return;
    }
    while (cut->receiver_count) {
        uint32_t to = cut->receivers[--cut->receiver_count];
        cut->is_receiver[to] = false;
        flush(cut, to, least);
    }
}

static void descend(weft_cut *cut, const struct marker *marker)
{
    cut->owes = marker->type == AGAIN;
    cut->closed = marker->type == CLOSE;
    if (cut->closed)
        cut->value = marker->tally.least;
    cut->markers += weft_wave_down(&cut->wave, marker, sizeof *marker);
}

static void ascend(weft_cut *cut, weft_cut_tally answer)
{
    add(&cut->subtree, answer);
    if (!weft_wave_answered(&cut->wave))
        return;
    struct marker marker = {.type = ANSWER, .tally = cut->subtree};
    cut->subtree = empty;
    if (cut->worker->id) {
        weft_wave_up(&cut->wave, &marker, sizeof marker);
        cut->markers++;
    } else {
        marker.type = marker.tally.flushes ? AGAIN : CLOSE;
        descend(cut, &marker);
    }
}

bool weft_cut_marker(weft_cut *cut, const void *data)
{
    if (*(const uint32_t *)data >= WEFT_CUT_MARKERS)
        return false;
    const struct marker *marker = data;
    if (marker->type == FLUSH)
        add(&cut->own[marker->parity], marker->tally);
    else if (marker->type == ANSWER)
        ascend(cut, marker->tally);
    else
        descend(cut, marker);
    return true;
}

bool weft_cut_poll(weft_cut *cut)
{
    weft_cut_tally *own = &cut->own[cut->joined & 1];
    if (cut->owes) {
        cut->owes = false;
        ascend(cut, *own);
    }
    if (!cut->open || (is_direct(cut) ? own->flushes != 0 : !cut->closed))
        return false;
    if (is_direct(cut))
        cut->value = own->least;
    *own = empty;
    cut->open = cut->closed = false;
    return true;
}
