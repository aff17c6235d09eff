/* What all junctions share, and what each one remembers. */
#ifndef TRAFFIC_TRAFFIC_H
#define TRAFFIC_TRAFFIC_H

#include "grid.h"
#include "routes.h"

#include <weft/toolkit/fifo.h>

struct results {
    weft_counter started;
    weft_counter finished;
    weft_level under_way;
    weft_counter queued;
    weft_counter at_origins;
    weft_counter gridlocks;
    weft_histogram trip;
    weft_histogram delay;
    weft_histogram origin_wait;
    weft_histogram arrival;
    weft_stream roads;
};

struct traffic {
    struct network network;
    struct demand demand;
    struct grid grid;
    struct routes routes; /* unless it is a grid */
    const double *position;
    bool congestion;
    weft_time period;
    weft_time gridlock_time;
    struct results results;
};

/* The end of a road into the junction. */
struct approach {
    weft_fifo queue;
    weft_time opens; /* when its capacity lets the next car leave */
    uint16_t wants;  /* the exit at which the first car is blocked */
    bool blocked;
};

/* The start of a road out of it. */
struct exit {
    weft_fifo starters; /* cars whose trips begin here, waiting off the road */
    weft_time locks;    /* when it counts as gridlocked, unless it moves first */
    int32_t room;       /* below 0 after cars were pushed in */
    uint16_t blocked;   /* approaches that wait for room */
    bool watched;       /* a WATCH event is on its way */
};

/* One approach's line of the CSV file. */
struct tally {
    double delay;       /* in ticks; the sum could overflow an integer */
    double origin_wait; /* the part of it that was spent at origins */
    weft_time max_delay;
    uint32_t cars;
    uint32_t max_queue;
    uint32_t gridlocks;
};

/* An LP's state is this, then with congestion its approaches and exits, then with a CSV file
 * its tallies. A run saves and copies only what it uses. */
struct departures {
    uint64_t done;
};

/* An LP and the parts of its state, for the length of one call. */
struct junction {
    weft_lp *lp;
    const struct traffic *traffic;
    const struct node *node;
    struct departures *departures;
    struct approach *approaches;
    struct exit *exits;
    struct tally *tallies;
    bool tallied; /* whether there are any */
};

static inline size_t junction_size(const struct traffic *traffic, weft_id lp)
{
    const struct node *node = &traffic->network.nodes[lp];
    size_t queues = node->approaches * sizeof(struct approach) + node->exits * sizeof(struct exit);
    return sizeof(struct departures) + (traffic->congestion ? queues : 0) +
           (traffic->results.roads ? node->approaches * sizeof(struct tally) : 0);
}

static inline struct junction junction_of(weft_lp *lp, void *state)
{
    const struct traffic *traffic = lp->shared;
    const struct node *node = &traffic->network.nodes[lp->id];
    struct junction here = {.lp = lp, .traffic = traffic, .node = node, .departures = state};
    here.approaches = (void *)(here.departures + 1);
    here.exits = (void *)(here.approaches + (traffic->congestion ? node->approaches : 0));
    here.tallied = traffic->results.roads != 0;
    here.tallies = (void *)(here.exits + (traffic->congestion ? node->exits : 0));
    return here;
}

/* junction.c */
void junction_init(weft_lp *lp, void *state);
void junction_prefetch(const void *shared, const weft_event *event);
void junction_event(weft_lp *lp, void *state, const weft_event *event);

/* results.c */
struct results results_declare(weft_setup *setup);
void results_finish(weft_lp *lp, void *state);
void results_summarize(weft_summary *summary, const void *shared);

#endif
