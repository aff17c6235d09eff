lib_LTLIBRARIES = libweft.la
libweft_la_CPPFLAGS = $(AM_CPPFLAGS) -I$(srcdir) $(LIBCONFIG_CFLAGS) $(HWLOC_CFLAGS)
libweft_la_CFLAGS = $(AM_CFLAGS) $(PREFETCH_CFLAGS)
libweft_la_LIBADD = $(LIBCONFIG_LIBS) $(HWLOC_LIBS) -lm
libweft_la_LDFLAGS = -version-info 1:0:0 -no-undefined -Wl,--version-script=$(srcdir)/install/exports.map
libweft_la_SOURCES = \
	kernel/engine.h \
	kernel/error.c kernel/error.h \
	kernel/hash.c kernel/hash.h \
	kernel/memory.c kernel/memory.h \
	kernel/sim.c \
	kernel/value.c kernel/value.h

libweft_la_SOURCES += \
	kernel/config/catalog.c kernel/config/catalog.h \
	kernel/config/describe.c kernel/config/describe.h \
	kernel/config/file.c kernel/config/file.h \
	kernel/config/keys.c kernel/config/keys.h \
	kernel/config/loader.c kernel/config/loader.h \
	kernel/config/machine.c kernel/config/machine.h \
	kernel/config/nearest.c kernel/config/nearest.h \
	kernel/config/number.c kernel/config/number.h \
	kernel/config/option.c kernel/config/option.h \
	kernel/config/plan.c kernel/config/plan.h \
	kernel/config/quantity.c kernel/config/quantity.h \
	kernel/config/scan.c kernel/config/scan.h \
	kernel/config/settings.c kernel/config/settings.h \
	kernel/config/text.c kernel/config/text.h

libweft_la_SOURCES += \
	kernel/setup/declare.c kernel/setup/declare.h \
	kernel/setup/graph.c kernel/setup/graph.h \
	kernel/setup/placement.c kernel/setup/placement.h \
	kernel/setup/setup.c kernel/setup/setup.h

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
	kernel/ledger/files.c kernel/ledger/files.h \
	kernel/ledger/ledger.c kernel/ledger/ledger.h \
	kernel/ledger/output.c kernel/ledger/output.h \
	kernel/ledger/result.c kernel/ledger/result.h \
	kernel/ledger/series.c kernel/ledger/series.h \
	kernel/ledger/stats.c kernel/ledger/stats.h \
	kernel/ledger/summary.c kernel/ledger/summary.h \
	kernel/ledger/totals.c kernel/ledger/totals.h

libweft_la_SOURCES += \
	kernel/checkpoint/format.h \
	kernel/checkpoint/leaves.c kernel/checkpoint/leaves.h \
	kernel/checkpoint/reader.c kernel/checkpoint/reader.h \
	kernel/checkpoint/restore.c kernel/checkpoint/restore.h \
	kernel/checkpoint/save.c kernel/checkpoint/save.h \
	kernel/checkpoint/writer.c kernel/checkpoint/writer.h
