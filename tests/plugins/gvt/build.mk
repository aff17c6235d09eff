check_PROGRAMS += tests/plugins/gvt/gvt_test
tests_plugins_gvt_gvt_test_CPPFLAGS = $(TEST_CPPFLAGS)
tests_plugins_gvt_gvt_test_LDADD = $(TEST_LIBS)
tests_plugins_gvt_gvt_test_SOURCES = \
	tests/plugins/gvt/directed_test.c \
	tests/plugins/gvt/mock.c tests/plugins/gvt/mock.h \
	tests/plugins/gvt/safety_test.c \
	tests/plugins/gvt/study_test.c \
	tests/plugins/gvt/suite.c tests/plugins/gvt/suite.h
EXTRA_tests_plugins_gvt_gvt_test_DEPENDENCIES = \
	$(plugin_LTLIBRARIES) tests/as_printed.la tests/heedless.la tests/hostile.la

check_LTLIBRARIES += tests/as_printed.la
tests_as_printed_la_SOURCES = tests/plugins/gvt/as_printed.c
tests_as_printed_la_LDFLAGS = $(TEST_PLUGIN_LINK)
tests_as_printed_la_LIBADD = $(PLUGIN_LIBS)

check_LTLIBRARIES += tests/heedless.la
tests_heedless_la_SOURCES = tests/plugins/gvt/heedless.c
tests_heedless_la_LDFLAGS = $(TEST_PLUGIN_LINK)
tests_heedless_la_LIBADD = $(PLUGIN_LIBS)
