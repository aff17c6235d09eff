check_PROGRAMS += tests/toolkit_test
tests_toolkit_test_SOURCES = \
	tests/toolkit/calendar.c \
	tests/toolkit/heap.c \
	tests/toolkit/random.c \
	tests/toolkit/toolkit.h
tests_toolkit_test_CPPFLAGS = $(TEST_CPPFLAGS)
tests_toolkit_test_LDADD = $(TEST_LIBS)
