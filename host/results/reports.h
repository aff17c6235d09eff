/* What workers send to the collector on worker 0, and its answer. */
#ifndef HOST_RESULTS_REPORTS_H
#define HOST_RESULTS_REPORTS_H

#include <weft/event.h>

enum report_type {
    SENT_OUTPUT, /* bytes for the stream that is the key's target */
    SENT_STATUS, /* a worker_status */
    SENT_TOTALS, /* a totals_fragment */
    SENT_STAT,   /* a stat_report */
    SENT_DIGEST, /* the worker's final digest, in 64 bits */
    SENT_RECEIPT /* to a worker: the output_bytes of its status that has arrived */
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
    uint32_t lps;
    uint32_t output_bytes; /* that it sent since its last status */
};

#endif
