# All that serves a run, and the embedding API.
libweft_la_SOURCES += \
	host/sim.c

libweft_la_SOURCES += \
	host/checkpoint/branch.c host/checkpoint/branch.h \
	host/checkpoint/cursor.c host/checkpoint/cursor.h \
	host/checkpoint/format.h \
	host/checkpoint/keep.c host/checkpoint/keep.h \
	host/checkpoint/load.c host/checkpoint/load.h \
	host/checkpoint/locate.c host/checkpoint/locate.h \
	host/checkpoint/reader.c host/checkpoint/reader.h \
	host/checkpoint/restore.c host/checkpoint/restore.h \
	host/checkpoint/restore_statistics.c host/checkpoint/restore_statistics.h \
	host/checkpoint/save.c host/checkpoint/save.h \
	host/checkpoint/saved_settings.c host/checkpoint/saved_settings.h \
	host/checkpoint/writer.c host/checkpoint/writer.h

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
	host/files/outfile.c host/files/outfile.h \
	host/files/system.c host/files/system.h \
	host/files/tape.c host/files/tape.h

libweft_la_SOURCES += \
	host/results/collector.c host/results/collector.h \
	host/results/csv.c host/results/csv.h \
	host/results/diagnosis.c host/results/diagnosis.h \
	host/results/files.c host/results/files.h \
	host/results/histogram.c host/results/histogram.h \
	host/results/measures.c host/results/measures.h \
	host/results/model_series.c host/results/model_series.h \
	host/results/monitor.c host/results/monitor.h \
	host/results/reporter.c host/results/reporter.h \
	host/results/reports.h \
	host/results/series.c host/results/series.h \
	host/results/sorter.c host/results/sorter.h \
	host/results/statistics.c host/results/statistics.h \
	host/results/stats.c host/results/stats.h \
	host/results/summary.c host/results/summary.h

libweft_la_SOURCES += \
	host/run/consistency.c host/run/consistency.h \
	host/run/fault.c host/run/fault.h \
	host/run/pin.c host/run/pin.h \
	host/run/result.c host/run/result.h \
	host/run/run.c host/run/run.h \
	host/run/segments.c host/run/segments.h \
	host/run/state.h

libweft_la_SOURCES += \
	host/scheduler/heap.c host/scheduler/heap.h \
	host/scheduler/scheduler.c host/scheduler/scheduler.h

libweft_la_SOURCES += \
	host/setup/context.h \
	host/setup/declare.c host/setup/declare.h \
	host/setup/placement.c host/setup/placement.h \
	host/setup/setup.c host/setup/setup.h \
	host/setup/stage.h

libweft_la_SOURCES += \
	host/tuning/advisor.c host/tuning/advisor.h \
	host/tuning/choice.c host/tuning/choice.h \
	host/tuning/history.c host/tuning/history.h \
	host/tuning/planner.c host/tuning/planner.h \
	host/tuning/unused.c host/tuning/unused.h

libweft_la_SOURCES += \
	host/value/names.h \
	host/value/value.c host/value/value.h
