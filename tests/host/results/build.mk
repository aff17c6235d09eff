check_PROGRAMS += tests/host/results/results_test
tests_host_results_results_test_CPPFLAGS = $(TEST_CPPFLAGS)
tests_host_results_results_test_LDADD = $(TEST_LIBS)
tests_host_results_results_test_SOURCES = \
	tests/host/results/files_test.c \
	tests/host/results/names_test.c \
	tests/host/results/null_test.c \
	tests/host/results/numbers_test.c \
	tests/host/results/statistics_test.c \
	tests/host/results/suite.c tests/host/results/suite.h
EXTRA_tests_host_results_results_test_DEPENDENCIES = tests/tally.la

check_LTLIBRARIES += tests/tally.la
tests_tally_la_SOURCES = tests/host/results/tally.c
tests_tally_la_LDFLAGS = $(TEST_PLUGIN_LINK)
tests_tally_la_LIBADD = $(PLUGIN_LIBS)
