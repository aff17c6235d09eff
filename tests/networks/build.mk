check_PROGRAMS += tests/interconnects
tests_interconnects_CPPFLAGS = $(TEST_CPPFLAGS)
tests_interconnects_LDADD = $(TEST_LIBS)
tests_interconnects_SOURCES = \
	tests/networks/atm_test.c \
	tests/networks/dragonfly_test.c \
	tests/networks/suite.c tests/networks/suite.h
