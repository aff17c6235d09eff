/* The sink takes what comes out of a run: committed output, and the workers' reports. The
 * host's own struct starts with this table.
 *
 * Calls about a worker come on the thread that runs it, beside other workers' calls. To bring
 * things together, the sink sends reports between workers with worker_send_report. They travel
 * like events, so this works alike under every driver and across processes. Any call may
 * abort the run. */
#ifndef KERNEL_SINK_H
#define KERNEL_SINK_H

#include "base/error.h"

#include <weft/worker.h>

struct worker;

/* In the keys of output and failures, what init and finish do has these times. */
#define INIT_TIME ((weft_time)-1)
#define FINISH_TIME (WEFT_TIME_MAX + 1)

/* The stream on which a model's failure is reported. Its bytes are the message. */
#define FAILURE_STREAM UINT32_MAX

enum report_point {
    REPORT_TURN,     /* at the end of each turn */
    REPORT_REST,     /* all that lies before the horizon has committed */
    REPORT_SURVEY,   /* at rest, once it is known what is pending */
    REPORT_FINISHED, /* its LPs have finished, and its plugins have given their statistics */
    REPORT_BACKLOG   /* after either of the last two, for as long as any worker has a backlog */
};

/* One value of weft_stat or weft_stat_text. */
struct plugin_stat {
    uint32_t kind; /* of the plugin */
    const char *name;
    const char *text; /* NULL for a number */
    uint32_t merge;
    double value;
    double over;
};

struct sink {
    /* The event with this key has committed, and wrote to the stream with this index. A worker
     * commits in no particular order, but one event's writes keep theirs. */
    void (*output)(struct sink *sink, weft_worker *worker, const weft_event *key, uint32_t stream,
                   const void *bytes, size_t size);
    void (*stat)(struct sink *sink, struct worker *worker, const struct plugin_stat *stat);
    /* True if the sink has a backlog of this worker's output. The worker then runs no events. */
    bool (*report)(struct sink *sink, struct worker *worker, enum report_point point);
    void (*receive)(struct sink *sink, struct worker *worker, uint32_t from, uint32_t type,
                    const weft_event *report);

    /* These two come on the thread that called the kernel, as does all for worker 0. */

    /* After each turn of this process's first worker. True asks the run to rest soon. */
    bool (*poll)(struct sink *sink, int64_t clock);
    /* Optional. This process has failed, and its workers have stopped. It may reword the error. */
    void (*explain)(struct sink *sink, struct error *error);
};

#endif
