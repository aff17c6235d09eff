check_PROGRAMS += tests/toolkit/toolkit_test
tests_toolkit_toolkit_test_CPPFLAGS = $(TEST_CPPFLAGS)
tests_toolkit_toolkit_test_LDADD = $(TEST_LIBS)
tests_toolkit_toolkit_test_SOURCES = \
	base/error.c \
	host/config/text.c \
	tests/fuzz/mock_setup.c \
	tests/toolkit/balance_test.c \
	tests/toolkit/binomial_test.c \
	tests/toolkit/calendar_test.c \
	tests/toolkit/chi_squared.h \
	tests/toolkit/csv_test.c \
	tests/toolkit/discrete_test.c \
	tests/toolkit/heap_test.c \
	tests/toolkit/random_test.c \
	tests/toolkit/suite.c tests/toolkit/suite.h \
	tests/toolkit/text_test.c

EXTRA_DIST += tests/fuzz/csv.c tests/fuzz/csv.seed
