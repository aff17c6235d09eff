check_PROGRAMS += tests/lookahead
tests_lookahead_CPPFLAGS = $(TEST_CPPFLAGS)
tests_lookahead_LDADD = $(TEST_LIBS)
tests_lookahead_SOURCES = \
	tests/conservative/cycle_test.c \
	tests/conservative/placement_test.c \
	tests/conservative/protocol_test.c \
	tests/conservative/suite.c tests/conservative/suite.h
EXTRA_tests_lookahead_DEPENDENCIES = tests/hostile.la tests/pipelines.la tests/tangle.la
