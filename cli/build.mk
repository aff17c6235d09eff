bin_PROGRAMS = weft
weft_CPPFLAGS = $(AM_CPPFLAGS) -I$(srcdir) $(JANSSON_CFLAGS)
weft_LDADD = libweft.la $(JANSSON_LIBS) -lm
weft_SOURCES = \
	cli/args.c cli/args.h \
	cli/child.c cli/child.h \
	cli/crash.c cli/crash.h \
	cli/fields.c cli/fields.h \
	cli/format.c cli/format.h \
	cli/json.c cli/json.h \
	cli/main.c cli/commands.h \
	cli/profile.c cli/profile.h \
	cli/progress.c cli/progress.h \
	cli/session.c cli/session.h \
	cli/statistics.c cli/statistics.h \
	cli/summary.c cli/summary.h \
	cli/table.c cli/table.h

# One line for each command.
weft_SOURCES += cli/run.c
weft_SOURCES += cli/plugins.c
weft_SOURCES += cli/check.c cli/check.h cli/check_report.c cli/check_trial.c cli/check_verdict.c
weft_SOURCES += cli/new.c

# The assembler includes these in `weft new`.
TEMPLATES = cli/templates/plugin.mk \
	cli/templates/model.c cli/templates/model.cfg \
	cli/templates/sync.c cli/templates/sync.cfg \
	cli/templates/gvt.c cli/templates/gvt.cfg
EXTRA_DIST += $(TEMPLATES)
weft_CPPFLAGS += -DSOURCE_DIR='"$(srcdir)"'
cli/weft-new.$(OBJEXT): $(TEMPLATES)

# The installed command must find the installed plugins by itself.
.PHONY: installcheck-command
installcheck-local: installcheck-command
installcheck-command:
	WEFT_PLUGIN_PATH= "$(bindir)/weft" run "$(exampledir)/phold.cfg" --set end_time=1
	WEFT_PLUGIN_PATH= "$(bindir)/weft" plugins phold | grep "^file: .*/weft/phold.so"
weft_SOURCES += cli/resume.c
weft_SOURCES += cli/horizon.c cli/horizon/fit.c cli/horizon/fit.h \
	cli/horizon/growth.c cli/horizon/growth.h cli/horizon/measure.c cli/horizon/measure.h \
	cli/horizon/tables.c cli/horizon/tables.h
weft_SOURCES += cli/compare.c cli/sweep.c cli/study/pairs.c cli/study/pairs.h \
	cli/study/point.c cli/study/point.h cli/study/study.c cli/study/study.h \
	cli/study/tables.c cli/study/tables.h
weft_SOURCES += cli/report.c cli/report/gnuplot.c cli/report/gnuplot.h \
	cli/report/horizon_page.c cli/report/limit.c cli/report/limit.h \
	cli/report/page.c cli/report/page.h cli/report/pages.h cli/report/plot.c cli/report/plot.h \
	cli/report/run_page.c cli/report/run_plots.c cli/report/run_plots.h \
	cli/report/script.c cli/report/script.h \
	cli/report/study_page.c cli/report/study_plots.c cli/report/study_plots.h
