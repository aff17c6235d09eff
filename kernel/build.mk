lib_LTLIBRARIES = libweft.la
libweft_la_CPPFLAGS = $(AM_CPPFLAGS) -I$(srcdir) $(LIBCONFIG_CFLAGS) $(HWLOC_CFLAGS)
libweft_la_CFLAGS = $(AM_CFLAGS) $(PREFETCH_CFLAGS)
libweft_la_LIBADD = $(LIBCONFIG_LIBS) $(HWLOC_LIBS) -lm
libweft_la_LDFLAGS = -version-info 1:0:0 -no-undefined -Wl,--version-script=$(srcdir)/install/exports.map
libweft_la_SOURCES = \
	kernel/engine.h \
	base/error.c base/error.h \
	base/hash.c base/hash.h \
	base/memory.c base/memory.h \
	host/sim.c \
	host/value/value.c host/value/value.h

libweft_la_SOURCES += \
	host/config/catalog.c host/config/catalog.h \
	host/config/describe.c host/config/describe.h \
	host/config/file.c host/config/file.h \
	host/config/keys.c host/config/keys.h \
	host/config/loader.c host/config/loader.h \
	host/config/machine.c host/config/machine.h \
	host/config/nearest.c host/config/nearest.h \
	host/config/number.c host/config/number.h \
	host/config/option.c host/config/option.h \
	host/config/plan.c host/config/plan.h \
	host/config/quantity.c host/config/quantity.h \
	host/config/scan.c host/config/scan.h \
	host/config/settings.c host/config/settings.h \
	host/config/text.c host/config/text.h

libweft_la_SOURCES += \
	host/setup/declare.c host/setup/declare.h \
	host/setup/graph.c host/setup/graph.h \
	host/setup/placement.c host/setup/placement.h \
	host/setup/setup.c host/setup/setup.h

libweft_la_SOURCES += \
	kernel/lp/blocks.c kernel/lp/blocks.h \
	kernel/lp/execute.c kernel/lp/execute.h \
	kernel/lp/foresee.c kernel/lp/foresee.h \
	kernel/lp/journal.c kernel/lp/journal.h \
	kernel/lp/lp_api.c kernel/lp/lp_api.h \
	kernel/lp/records.c kernel/lp/records.h

libweft_la_SOURCES += \
	kernel/worker/channel.c kernel/worker/channel.h \
	kernel/worker/inbox.c kernel/worker/inbox.h \
	kernel/worker/pace.c kernel/worker/pace.h \
	kernel/worker/pending.c kernel/worker/pending.h \
	kernel/worker/services.c kernel/worker/services.h \
	kernel/worker/turn.c kernel/worker/turn.h \
	kernel/worker/worker.c kernel/worker/worker.h

libweft_la_SOURCES += \
	kernel/run/accord.c kernel/run/accord.h \
	kernel/run/crew.c kernel/run/crew.h \
	kernel/run/fault.c kernel/run/fault.h \
	kernel/run/heap.c kernel/run/heap.h \
	kernel/run/job.c kernel/run/job.h \
	kernel/run/pin.c kernel/run/pin.h \
	kernel/run/run.c kernel/run/run.h \
	kernel/run/schedule.c kernel/run/schedule.h

libweft_la_SOURCES += \
	host/results/files.c host/results/files.h \
	host/results/ledger.c host/results/ledger.h \
	host/results/output.c host/results/output.h \
	host/results/result.c host/results/result.h \
	host/results/series.c host/results/series.h \
	host/results/stats.c host/results/stats.h \
	host/results/summary.c host/results/summary.h \
	host/results/totals.c host/results/totals.h

libweft_la_SOURCES += \
	host/checkpoint/format.h \
	host/checkpoint/leaves.c host/checkpoint/leaves.h \
	host/checkpoint/reader.c host/checkpoint/reader.h \
	host/checkpoint/restore.c host/checkpoint/restore.h \
	host/checkpoint/save.c host/checkpoint/save.h \
	host/checkpoint/writer.c host/checkpoint/writer.h
