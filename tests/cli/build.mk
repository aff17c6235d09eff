check_PROGRAMS += tests/cli/cli_test
tests_cli_cli_test_CPPFLAGS = $(TEST_CPPFLAGS) -DCOMPILER='"$(CC) $(CFLAGS) $(LDFLAGS)"'
tests_cli_cli_test_LDADD = $(TEST_LIBS)
tests_cli_cli_test_SOURCES = \
	cli/horizon/fit.c \
	tests/cli/check_test.c \
	tests/cli/command_test.c \
	tests/cli/horizon_test.c \
	tests/cli/manual_test.c \
	tests/cli/new_test.c \
	tests/cli/report_test.c \
	tests/cli/studies.c tests/cli/studies.h \
	tests/cli/study_test.c \
	tests/cli/sweep_test.c \
	tests/cli/suite.c tests/cli/suite.h
EXTRA_tests_cli_cli_test_DEPENDENCIES = \
	$(config_test_plugins) tests/careless.la tests/gauge.la tests/hostile.la tests/reckless.la

check_LTLIBRARIES += tests/careless.la
tests_careless_la_SOURCES = tests/cli/careless.c
tests_careless_la_LDFLAGS = $(TEST_PLUGIN_LINK)

check_LTLIBRARIES += tests/reckless.la
tests_reckless_la_SOURCES = tests/cli/reckless.c
tests_reckless_la_LDFLAGS = $(TEST_PLUGIN_LINK)
tests_reckless_la_LIBADD = $(PLUGIN_LIBS)
