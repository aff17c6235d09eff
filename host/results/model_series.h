/* The model's series: its levels and counters at the multiples of sample_every. A sample at time T
 * covers all events before T, and is taken with the run at rest there.
 *
 * When the room is full, every other sample is dropped and the interval doubles. Only series_csv
 * gets them all. */
#ifndef HOST_RESULTS_MODEL_SERIES_H
#define HOST_RESULTS_MODEL_SERIES_H

#include "host/results/files.h"
#include "kernel/lp/statistics.h"
#include "kernel/lp/totals.h"

#include <weft/weft.h>

/* These two go into checkpoints as they are. */
struct series_head {
    weft_time interval;
    uint64_t points;
    weft_time last_row; /* of the CSV file */
};

struct series_values {
    double min, max; /* over the samples from the warm-up on; NaN if there are none */
    double points[];
};

struct series_column {
    const char *name;
    bool is_level;
    uint32_t index; /* of the level or counter */
    struct series_values *values;
};

struct model_series {
    struct context *context;
    const struct totals *totals;
    const struct statistics *statistics;
    struct files *files;
    struct series_head head;
    uint64_t most_points;
    struct series_column *columns;
    uint32_t column_count;
    struct series_column **by_statistic; /* NULL for one without a series */
    struct series_column **by_counter;
};

/* The first time after this one at which a sample is due, or WEFT_NEVER. Every process can tell. */
weft_time next_sample_time(const struct context *context, weft_time after);

void model_series_open(struct model_series *series, struct context *context,
                       const struct totals *totals, const struct statistics *statistics,
                       struct files *files);
/* At rest: takes a sample, if one is due at this time. */
void model_series_sample(struct model_series *series, weft_time time);
/* For a run that has drained: adds the first sample after its last event. */
void model_series_drain(struct model_series *series, weft_time last_event);
void model_series_describe(const struct model_series *series, weft_value *result);

static inline double level_real(packed_wide fixed)
{
    return (double)fixed / (double)((int64_t)1 << LEVEL_FRACTION_BITS);
}

#endif
