check_PROGRAMS += tests/plugins/sync/sync_test
tests_plugins_sync_sync_test_CPPFLAGS = $(TEST_CPPFLAGS)
tests_plugins_sync_sync_test_LDADD = $(TEST_LIBS)
tests_plugins_sync_sync_test_SOURCES = \
	tests/plugins/sync/cycle_test.c \
	tests/plugins/sync/protocol_test.c \
	tests/plugins/sync/suite.c tests/plugins/sync/suite.h
EXTRA_tests_plugins_sync_sync_test_DEPENDENCIES = \
	tests/hostile.la tests/pipelines.la tests/tangle.la
