/* What workers send to the collector on worker 0, and what goes back. */
#ifndef HOST_RESULTS_REPORTS_H
#define HOST_RESULTS_REPORTS_H

#include <weft/event.h>

enum report_type {
    SENT_OUTPUT,  /* bytes for the stream that is the key's target */
    SENT_STATUS,  /* a worker_status */
    SENT_TOTALS,  /* a totals_fragment */
    SENT_CELL,    /* a cell_fragment */
    SENT_STAT,    /* a stat_report */
    SENT_DIGEST,  /* the worker's final digest, in 64 bits */
    SENT_MEASURE, /* to a worker: a bool, whether to measure its LPs' costs */
    SENT_RECEIPT  /* to a worker: the output_bytes of its status that has arrived */
};

struct run_counts {
    uint64_t processed;
    uint64_t rolled_back;
    uint64_t remote;
    uint64_t anti;
    uint64_t control_messages;
    uint64_t rounds;
    int64_t idle_ns;
};

struct worker_status {
    weft_time floor; /* all its output before this has been sent */
    weft_time local_time;
    struct run_counts counts;
    int64_t copied_bytes; /* what a change of plan would have to copy, at most */
    int64_t free_bytes;   /* of its process, up to the limit */
    uint32_t lps;
    uint32_t output_bytes; /* that it sent since its last status */
};

/* What is known of the workers. */
struct roster {
    uint32_t workers; /* in the present plan */
    uint32_t most_workers;
    struct worker_status *statuses; /* by worker: the last one heard in the present plan */
    struct run_counts *earlier;     /* by worker: of the plans before */
    struct run_counts all;          /* of all those, and of the run before its checkpoint */
};

static inline uint64_t counts_committed(const struct run_counts *counts)
{
    return counts->processed - counts->rolled_back;
}

/* Adds `after` less `before`. */
static inline void counts_add(struct run_counts *sum, const struct run_counts *after,
                              const struct run_counts *before)
{
    sum->processed += after->processed - before->processed;
    sum->rolled_back += after->rolled_back - before->rolled_back;
    sum->remote += after->remote - before->remote;
    sum->anti += after->anti - before->anti;
    sum->control_messages += after->control_messages - before->control_messages;
    sum->rounds += after->rounds - before->rounds;
    sum->idle_ns += after->idle_ns - before->idle_ns;
}

/* A worker's counts over all plans. */
static inline struct run_counts roster_total(const struct roster *roster, uint32_t worker)
{
    struct run_counts total = roster->earlier[worker];
    counts_add(&total, &roster->statuses[worker].counts, &(struct run_counts){0});
    return total;
}

#endif
