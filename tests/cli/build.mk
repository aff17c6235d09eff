check_PROGRAMS += tests/command
tests_command_CPPFLAGS = $(TEST_CPPFLAGS)
tests_command_LDADD = $(TEST_LIBS)
tests_command_SOURCES = tests/cli/command_test.c
EXTRA_tests_command_DEPENDENCIES = $(config_test_plugins)
