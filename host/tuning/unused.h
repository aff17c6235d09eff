/* A result under sync = "auto" has the statistics of the default protocol and GVT plugin, even if
 * no plan used them, because scripts read those fields. */
#ifndef HOST_TUNING_UNUSED_H
#define HOST_TUNING_UNUSED_H

#include "host/results/stats.h"
#include "host/setup/context.h"

/* Makes an instance of each for every worker, lets them report without having run, and adds that
 * to the statistics. It may abort. */
void report_unused_defaults(struct context *context, const struct spec *common,
                            struct stats *stats);

#endif
