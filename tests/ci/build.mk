check_PROGRAMS += tests/ci/ci_test
tests_ci_ci_test_CPPFLAGS = $(TEST_CPPFLAGS)
tests_ci_ci_test_LDADD = $(TEST_LIBS)
tests_ci_ci_test_SOURCES = tests/ci/layers_test.c
