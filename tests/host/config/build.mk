check_PROGRAMS += tests/host/config/config_test
tests_host_config_config_test_CPPFLAGS = $(TEST_CPPFLAGS)
tests_host_config_config_test_LDADD = $(TEST_LIBS)
tests_host_config_config_test_SOURCES = \
	host/config/machine.c \
	tests/host/config/file_test.c \
	tests/host/config/machine_test.c \
	tests/host/config/plugin_test.c \
	tests/host/config/suite.c tests/host/config/suite.h \
	tests/host/config/value_test.c
EXTRA_tests_host_config_config_test_DEPENDENCIES = $(config_test_plugins)
