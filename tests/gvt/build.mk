check_PROGRAMS += tests/gvt_family
tests_gvt_family_CPPFLAGS = $(TEST_CPPFLAGS)
tests_gvt_family_LDADD = $(TEST_LIBS)
tests_gvt_family_SOURCES = \
	tests/gvt/directed_test.c \
	tests/gvt/mock.c tests/gvt/mock.h \
	tests/gvt/safety_test.c \
	tests/gvt/study_test.c \
	tests/gvt/suite.c tests/gvt/suite.h
EXTRA_tests_gvt_family_DEPENDENCIES = $(plugin_LTLIBRARIES) $(gvt_test_plugins) tests/hostile.la

gvt_test_plugins = tests/as_printed.la tests/heedless.la
check_LTLIBRARIES += $(gvt_test_plugins)
tests_as_printed_la_SOURCES = tests/gvt/as_printed.c
tests_as_printed_la_LDFLAGS = $(TEST_PLUGIN_LINK)
tests_as_printed_la_LIBADD = $(PLUGIN_LIBS)
tests_heedless_la_SOURCES = tests/gvt/heedless.c
tests_heedless_la_LDFLAGS = $(TEST_PLUGIN_LINK)
tests_heedless_la_LIBADD = $(PLUGIN_LIBS)
