bin_PROGRAMS = weft
weft_CPPFLAGS = $(AM_CPPFLAGS) -I$(srcdir) $(JANSSON_CFLAGS)
weft_LDADD = libweft.la $(JANSSON_LIBS) -lm
weft_SOURCES = \
	cli/args.c cli/args.h \
	cli/child.c cli/child.h \
	cli/crash.c cli/crash.h \
	cli/format.c cli/format.h \
	cli/json.c cli/json.h \
	cli/main.c cli/commands.h \
	cli/progress.c cli/progress.h \
	cli/session.c cli/session.h \
	cli/summary.c cli/summary.h

# One line for each command.
weft_SOURCES += cli/run.c
weft_SOURCES += cli/plugins.c
weft_SOURCES += cli/check.c cli/check.h cli/check_report.c cli/check_trial.c cli/check_verdict.c

# The installed command must find the installed plugins by itself.
.PHONY: installcheck-command
installcheck-local: installcheck-command
installcheck-command:
	WEFT_PLUGIN_PATH= "$(bindir)/weft" run "$(exampledir)/phold.cfg" --set end_time=1
	WEFT_PLUGIN_PATH= "$(bindir)/weft" plugins phold | grep "^file: .*/weft/phold.so"
weft_SOURCES += cli/resume.c
