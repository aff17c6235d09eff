check_PROGRAMS += tests/studies_test
tests_studies_test_CPPFLAGS = $(TEST_CPPFLAGS)
tests_studies_test_LDADD = $(TEST_LIBS)
tests_studies_test_SOURCES = \
	cli/horizon/fit.c \
	tests/studies/horizon_test.c \
	tests/studies/report_test.c \
	tests/studies/study_test.c \
	tests/studies/suite.c tests/studies/suite.h
EXTRA_tests_studies_test_DEPENDENCIES = tests/support/config/probe.la tests/hostile.la tests/reckless.la
