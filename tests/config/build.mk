check_PROGRAMS += tests/settings
tests_settings_CPPFLAGS = $(TEST_CPPFLAGS)
tests_settings_LDADD = $(TEST_LIBS)
tests_settings_SOURCES = \
	host/config/machine.c \
	tests/config/file_test.c \
	tests/config/machine_test.c \
	tests/config/plugin_test.c \
	tests/config/suite.c tests/config/suite.h \
	tests/config/value_test.c
EXTRA_tests_settings_DEPENDENCIES = $(config_test_plugins)

config_test_plugins = tests/config/faulty.la tests/config/probe.la tests/config/unresolved.la
check_LTLIBRARIES += $(config_test_plugins)
tests_config_faulty_la_LDFLAGS = $(TEST_PLUGIN_LINK)
tests_config_probe_la_LDFLAGS = $(TEST_PLUGIN_LINK)
tests_config_unresolved_la_LDFLAGS = $(TEST_PLUGIN_LINK)
