bin_PROGRAMS = weft
weft_CPPFLAGS = $(AM_CPPFLAGS) -I$(srcdir) $(JANSSON_CFLAGS)
weft_LDADD = libweft.la $(JANSSON_LIBS) -lm
weft_SOURCES = cli/main.c cli/commands.h

# What any command may use.
weft_SOURCES += cli/common/args.c cli/common/args.h cli/common/child.c cli/common/child.h \
	cli/common/crash.c cli/common/crash.h cli/common/fields.c cli/common/fields.h \
	cli/common/format.c cli/common/format.h cli/common/json.c cli/common/json.h \
	cli/common/profile.c cli/common/profile.h cli/common/progress.c cli/common/progress.h \
	cli/common/session.c cli/common/session.h cli/common/signals.c cli/common/signals.h \
	cli/common/statistics.c cli/common/statistics.h cli/common/table.c cli/common/table.h \
	cli/common/csv.c cli/common/csv.h cli/common/tuning.c cli/common/tuning.h
# What compare and sweep share.
weft_SOURCES += cli/study/document.c cli/study/document.h cli/study/medians.c cli/study/medians.h \
	cli/study/point.c cli/study/point.h cli/study/study.c cli/study/study.h \
	cli/study/tables.c cli/study/tables.h cli/study/winner.c cli/study/winner.h \
	cli/study/intervals.c cli/study/intervals.h

# A file for each command, with its parts in a folder of that name.
weft_SOURCES += cli/run.c cli/run/finish.c cli/run/finish.h cli/run/summary.c cli/run/summary.h
weft_SOURCES += cli/resume.c
weft_SOURCES += cli/plugins.c
weft_SOURCES += cli/check.c cli/check/check.h cli/check/parting.c \
	cli/check/print.c cli/check/trial.c cli/check/verdict.c
weft_SOURCES += cli/new.c
weft_SOURCES += cli/compare.c cli/compare/pairs.c cli/compare/pairs.h
weft_SOURCES += cli/sweep.c cli/sweep/csv.c cli/sweep/csv.h cli/sweep/grid.c cli/sweep/grid.h \
	cli/sweep/prepare.c cli/sweep/prepare.h cli/sweep/range.c cli/sweep/range.h
weft_SOURCES += cli/report.c cli/report/gnuplot.c cli/report/gnuplot.h \
	cli/report/horizon_page.c cli/report/limit.c cli/report/limit.h \
	cli/report/model_plots.c cli/report/model_plots.h cli/report/page.c cli/report/page.h \
	cli/report/pages.h cli/report/plot.c cli/report/plot.h \
	cli/report/run_page.c cli/report/run_plots.c cli/report/run_plots.h \
	cli/report/script.c cli/report/script.h cli/report/study_page.c \
	cli/report/study_plots.c cli/report/study_plots.h \
	cli/report/figures.c cli/report/figures.h cli/report/series_plots.c cli/report/series_plots.h
weft_SOURCES += cli/horizon.c cli/horizon/fit.c cli/horizon/fit.h \
	cli/horizon/growth.c cli/horizon/growth.h cli/horizon/measure.c cli/horizon/measure.h \
	cli/horizon/tables.c cli/horizon/tables.h

# The assembler includes these in `weft new`.
TEMPLATES = cli/new/templates/plugin.mk \
	cli/new/templates/model.c cli/new/templates/model.cfg \
	cli/new/templates/sync.c cli/new/templates/sync.cfg \
	cli/new/templates/gvt.c cli/new/templates/gvt.cfg \
	cli/new/templates/policy.c cli/new/templates/policy.cfg
EXTRA_DIST += $(TEMPLATES)
weft_CPPFLAGS += -DSOURCE_DIR='"$(srcdir)"'
cli/weft-new.$(OBJEXT): $(TEMPLATES)

# The installed command must find the installed plugins by itself.
.PHONY: installcheck-command
installcheck-local: installcheck-command
installcheck-command:
	WEFT_PLUGIN_PATH= "$(bindir)/weft" run "$(exampledir)/phold.cfg" --set end_time=1
	WEFT_PLUGIN_PATH= "$(bindir)/weft" plugins phold | grep "^file: .*/weft/phold.so"
