/* A bisection over the length, with Bellman and Ford's search for phases that fit. */
#include "rhythm.h"

/* Where no input leads to an output any length is safe, and a cycle is this many
 * lookaheads. A search that takes too many relaxations counts as failed, which only
 * shortens the cycle. */
enum { FREE_LOOKAHEADS = 64, RELAXATIONS = 1 << 21 };

static const weft_time longest_cycle = WEFT_TIME_MAX / 4;

struct search {
    uint32_t workers;
    const weft_channel *channels;
    size_t count;
    const weft_time *shortest;
    weft_time *phase;
};

static bool fit_phases(const struct search *search, weft_time length)
{
    weft_time *phase = memset(search->phase, 0, search->workers * sizeof *phase);
    for (size_t pass = 0; pass < search->workers && pass * search->count < RELAXATIONS; pass++) {
        bool settled = true;
        for (size_t i = 0; i < search->count; i++) {
            const weft_channel *channel = &search->channels[i];
            weft_time path = weft_time_min(search->shortest[channel->from], longest_cycle);
            weft_time latest = phase[channel->from] + path - length;
            if (latest < -longest_cycle)
                return false;
            settled &= phase[channel->to] <= latest;
            phase[channel->to] = weft_time_min(phase[channel->to], latest);
        }
        if (settled)
            return true;
    }
    return false;
}

struct rhythm find_rhythm(weft_setup *setup, const weft_lookahead *lookahead,
                          const weft_time *shortest)
{
    weft_time low = longest_cycle;
    weft_time high = 0;
    for (uint32_t worker = 0; worker < setup->workers; worker++) {
        low = weft_time_min(low, shortest[worker]);
        if (shortest[worker] < longest_cycle)
            high = weft_time_max(high, shortest[worker]);
    }
    if (!high && lookahead->limit.delay < longest_cycle / FREE_LOOKAHEADS)
        low = lookahead->limit.delay * FREE_LOOKAHEADS;
    struct search search = {setup->workers, lookahead->outputs,
                            lookahead->first_output[setup->workers], shortest,
                            weft_setup_alloc(setup, setup->workers, sizeof(weft_time))};
    while (low < high && search.count) {
        weft_time middle = high - (high - low) / 2;
        if (fit_phases(&search, middle))
            low = middle;
        else
            high = middle - 1;
    }
    fit_phases(&search, low);
    return (struct rhythm){low, search.phase};
}
