check_PROGRAMS += tests/plugins/plugins_test
tests_plugins_plugins_test_CPPFLAGS = $(TEST_CPPFLAGS)
tests_plugins_plugins_test_LDADD = $(TEST_LIBS)
tests_plugins_plugins_test_SOURCES = tests/plugins/combinations_test.c
