/* The model's part of the result, and the digest. */
#ifndef HOST_RESULTS_SUMMARY_H
#define HOST_RESULTS_SUMMARY_H

#include "host/results/collector.h"

/* Fills the object `model` for a run that finished at this time, and gives the run's digest. */
uint64_t summarize_model(const struct collector *collector, weft_time end, weft_value *model);

#endif
