check_PROGRAMS += tests/released/released_test
tests_released_released_test_CPPFLAGS = $(TEST_CPPFLAGS)
tests_released_released_test_LDADD = $(TEST_LIBS)
tests_released_released_test_SOURCES = tests/released/released_test.c
EXTRA_DIST += tests/released/guard tests/released/paths.awk tests/released/names \
	tests/released/results
