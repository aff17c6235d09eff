# The simulation kernel.
libkernel_la_SOURCES += \
	kernel/driver.h \
	kernel/graph.c kernel/graph.h \
	kernel/plugin.c kernel/plugin.h \
	kernel/sink.h \
	kernel/spec.h

libkernel_la_SOURCES += \
	kernel/channel/channel.c kernel/channel/channel.h \
	kernel/channel/inbox.c kernel/channel/inbox.h

libkernel_la_SOURCES += \
	kernel/lp/blocks.c kernel/lp/blocks.h \
	kernel/lp/costs.c kernel/lp/costs.h \
	kernel/lp/execute.c kernel/lp/execute.h \
	kernel/lp/executor.h \
	kernel/lp/image.c kernel/lp/image.h \
	kernel/lp/journal.c kernel/lp/journal.h \
	kernel/lp/lp_api.c kernel/lp/lp_api.h \
	kernel/lp/prefetch.c kernel/lp/prefetch.h \
	kernel/lp/records.c kernel/lp/records.h \
	kernel/lp/speculation.c kernel/lp/speculation.h \
	kernel/lp/statistics.c kernel/lp/statistics.h \
	kernel/lp/sum.c kernel/lp/sum.h \
	kernel/lp/totals.c kernel/lp/totals.h

libkernel_la_SOURCES += \
	kernel/run/engine.c kernel/run/engine.h \
	kernel/run/ranks.c kernel/run/ranks.h \
	kernel/run/thread_driver.c kernel/run/thread_driver.h \
	kernel/run/thread_pool.c kernel/run/thread_pool.h

libkernel_la_SOURCES += \
	kernel/worker/algorithms.c kernel/worker/algorithms.h \
	kernel/worker/lifecycle.c kernel/worker/lifecycle.h \
	kernel/worker/pacing.c kernel/worker/pacing.h \
	kernel/worker/pending.c kernel/worker/pending.h \
	kernel/worker/segment.h \
	kernel/worker/services.c kernel/worker/services.h \
	kernel/worker/turn.c kernel/worker/turn.h \
	kernel/worker/worker.h \
	kernel/worker/worker_set.c kernel/worker/worker_set.h
