check_LTLIBRARIES += tests/tangle.la tests/pipelines.la
tests_tangle_la_SOURCES = tests/conservative/tangle.c
tests_tangle_la_LDFLAGS = $(TEST_PLUGIN_LINK)
tests_pipelines_la_SOURCES = tests/conservative/pipelines.c
tests_pipelines_la_LDFLAGS = $(TEST_PLUGIN_LINK)
tests_pipelines_la_LIBADD = $(PLUGIN_LIBS)
