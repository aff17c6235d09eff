check_LTLIBRARIES += tests/libsupport.la
tests_libsupport_la_SOURCES = \
	tests/support/document.c tests/support/document.h \
	tests/support/example.c tests/support/example.h \
	tests/support/main.c \
	tests/support/small_runs.c tests/support/small_runs.h \
	tests/support/support.c tests/support/support.h
tests_libsupport_la_CPPFLAGS = $(TEST_CPPFLAGS) \
	-DSOURCE_DIR='"$(abs_srcdir)"' -DBUILD_DIR='"$(abs_builddir)"'

# Models that several programs run. Tests find each tests/NAME.la by its name.
check_LTLIBRARIES += tests/burden.la
tests_burden_la_SOURCES = tests/support/models/burden.c
tests_burden_la_LDFLAGS = $(TEST_PLUGIN_LINK)

check_LTLIBRARIES += tests/gauge.la
tests_gauge_la_SOURCES = tests/support/models/gauge.c
tests_gauge_la_LDFLAGS = $(TEST_PLUGIN_LINK)
tests_gauge_la_LIBADD = $(PLUGIN_LIBS)

check_LTLIBRARIES += tests/hostile.la
tests_hostile_la_SOURCES = tests/support/models/hostile.c
tests_hostile_la_LDFLAGS = $(TEST_PLUGIN_LINK)
tests_hostile_la_LIBADD = $(PLUGIN_LIBS)

check_LTLIBRARIES += tests/pipelines.la
tests_pipelines_la_SOURCES = tests/support/models/pipelines.c
tests_pipelines_la_LDFLAGS = $(TEST_PLUGIN_LINK)
tests_pipelines_la_LIBADD = $(PLUGIN_LIBS)

check_LTLIBRARIES += tests/probe.la
tests_probe_la_SOURCES = tests/support/models/probe.c
tests_probe_la_LDFLAGS = $(TEST_PLUGIN_LINK)
tests_probe_la_LIBADD = $(PLUGIN_LIBS)

check_LTLIBRARIES += tests/shifting.la
tests_shifting_la_SOURCES = bench/shifting.c
tests_shifting_la_LDFLAGS = $(TEST_PLUGIN_LINK)
tests_shifting_la_LIBADD = $(PLUGIN_LIBS)

check_LTLIBRARIES += tests/strain.la
tests_strain_la_SOURCES = tests/support/models/strain.c
tests_strain_la_LDFLAGS = $(TEST_PLUGIN_LINK)

check_LTLIBRARIES += tests/tangle.la
tests_tangle_la_SOURCES = tests/support/models/tangle.c
tests_tangle_la_LDFLAGS = $(TEST_PLUGIN_LINK)

# Plugins for tests of options and loading. Some are broken, so they are built in their own folder.
config_test_plugins = tests/support/config/faulty.la tests/support/config/probe.la \
	tests/support/config/unresolved.la
check_LTLIBRARIES += $(config_test_plugins)
tests_support_config_faulty_la_LDFLAGS = $(TEST_PLUGIN_LINK)
tests_support_config_probe_la_LDFLAGS = $(TEST_PLUGIN_LINK)
tests_support_config_unresolved_la_LDFLAGS = $(TEST_PLUGIN_LINK)
