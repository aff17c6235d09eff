# These join the studies' program, to save a link.
tests_studies_test_SOURCES += tests/released/released_test.c
EXTRA_DIST += tests/released/guard tests/released/paths.awk tests/released/names \
	tests/released/results
