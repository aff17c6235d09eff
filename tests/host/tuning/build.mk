check_PROGRAMS += tests/host/tuning/tuning_test
tests_host_tuning_tuning_test_CPPFLAGS = $(TEST_CPPFLAGS)
tests_host_tuning_tuning_test_LDADD = $(TEST_LIBS)
tests_host_tuning_tuning_test_SOURCES = \
	tests/host/tuning/autotune_test.c \
	tests/host/tuning/replan_test.c \
	tests/host/tuning/settings_test.c \
	tests/host/tuning/suite.c tests/host/tuning/suite.h

check_LTLIBRARIES += tests/unruly.la
tests_unruly_la_SOURCES = tests/host/tuning/unruly.c
tests_unruly_la_LDFLAGS = $(TEST_PLUGIN_LINK)
