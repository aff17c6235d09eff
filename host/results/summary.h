/* The model's part of the result, and the digest. */
#ifndef HOST_RESULTS_SUMMARY_H
#define HOST_RESULTS_SUMMARY_H

#include "host/results/collector.h"
#include "host/results/measures.h"

/* Fills the object `model` for a run that finished at this time, and gives the run's digest. */
uint64_t summarize_model(const struct collector *collector, const struct measurer *measurer,
                         weft_value *model);

/* At rest: whether an event has called weft_stop, or should_stop says so. A mistake in that sets
 * the run's error. */
bool model_wants_to_stop(const struct collector *collector, weft_time time);

#endif
