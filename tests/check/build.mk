check_PROGRAMS += tests/check_test
tests_check_test_SOURCES = tests/check/check_test.c
tests_check_test_CPPFLAGS = $(TEST_CPPFLAGS)
tests_check_test_LDADD = $(TEST_LIBS)

check_LTLIBRARIES += tests/careless.la
tests_careless_la_SOURCES = tests/check/careless.c
tests_careless_la_LDFLAGS = $(TEST_PLUGIN_LINK)

check_LTLIBRARIES += tests/reckless.la
tests_reckless_la_SOURCES = tests/check/reckless.c
tests_reckless_la_LDFLAGS = $(TEST_PLUGIN_LINK)
tests_reckless_la_LIBADD = $(PLUGIN_LIBS)
