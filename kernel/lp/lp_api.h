/* The services that a model calls in init, event and finish. */
#ifndef KERNEL_LP_LP_API_H
#define KERNEL_LP_LP_API_H

#include "kernel/lp/executor.h"

extern const weft_lp_api lp_api;
/* For finish and migrate, which may not send. */
extern const weft_lp_api lp_api_without_sends;

/* "LP 3 at time 1.5 s, event kind 2" for the running event. Safe in a signal handler
 * as far as snprintf is. */
void describe_event(const struct executor *executor, char *text, size_t size);

#endif
