check_PROGRAMS += tests/host/checkpoint/checkpoint_test
tests_host_checkpoint_checkpoint_test_CPPFLAGS = $(TEST_CPPFLAGS)
tests_host_checkpoint_checkpoint_test_LDADD = $(TEST_LIBS)
tests_host_checkpoint_checkpoint_test_SOURCES = \
	tests/host/checkpoint/branch_test.c \
	tests/host/checkpoint/interrupt_test.c \
	tests/host/checkpoint/keep_test.c \
	tests/host/checkpoint/resume_test.c \
	tests/host/checkpoint/suite.c tests/host/checkpoint/suite.h
EXTRA_DIST += tests/checkpoint/v1

check_LTLIBRARIES += tests/keeper.la
tests_keeper_la_SOURCES = tests/host/checkpoint/keeper.c
tests_keeper_la_LDFLAGS = $(TEST_PLUGIN_LINK)

check_LTLIBRARIES += tests/host/checkpoint/v2/keeper.la
tests_host_checkpoint_v2_keeper_la_SOURCES = tests/host/checkpoint/keeper.c
tests_host_checkpoint_v2_keeper_la_CPPFLAGS = $(AM_CPPFLAGS) -DKEEPER_VERSION=2
tests_host_checkpoint_v2_keeper_la_LDFLAGS = $(TEST_PLUGIN_LINK)

check_LTLIBRARIES += tests/host/checkpoint/v3/keeper.la
tests_host_checkpoint_v3_keeper_la_SOURCES = tests/host/checkpoint/keeper.c
tests_host_checkpoint_v3_keeper_la_CPPFLAGS = $(AM_CPPFLAGS) -DKEEPER_VERSION=3
tests_host_checkpoint_v3_keeper_la_LDFLAGS = $(TEST_PLUGIN_LINK)
