check_LTLIBRARIES += tests/hostile.la
tests_hostile_la_SOURCES = tests/models/hostile.c
tests_hostile_la_LDFLAGS = $(TEST_PLUGIN_LINK)
tests_hostile_la_LIBADD = $(PLUGIN_LIBS)

check_LTLIBRARIES += tests/probe.la
tests_probe_la_SOURCES = tests/models/probe.c
tests_probe_la_LDFLAGS = $(TEST_PLUGIN_LINK)
tests_probe_la_LIBADD = $(PLUGIN_LIBS)

check_LTLIBRARIES += tests/keeper.la tests/models/v2/keeper.la tests/models/v3/keeper.la
tests_keeper_la_SOURCES = tests/models/keeper.c
tests_keeper_la_LDFLAGS = $(TEST_PLUGIN_LINK)
tests_models_v2_keeper_la_SOURCES = tests/models/keeper.c
tests_models_v2_keeper_la_CPPFLAGS = $(AM_CPPFLAGS) -DKEEPER_VERSION=2
tests_models_v2_keeper_la_LDFLAGS = $(TEST_PLUGIN_LINK)
tests_models_v3_keeper_la_SOURCES = tests/models/keeper.c
tests_models_v3_keeper_la_CPPFLAGS = $(AM_CPPFLAGS) -DKEEPER_VERSION=3
tests_models_v3_keeper_la_LDFLAGS = $(TEST_PLUGIN_LINK)

check_LTLIBRARIES += tests/burden.la
tests_burden_la_SOURCES = tests/models/burden.c
tests_burden_la_LDFLAGS = $(TEST_PLUGIN_LINK)
