check_LTLIBRARIES += tests/hostile.la
tests_hostile_la_SOURCES = tests/models/hostile.c
tests_hostile_la_LDFLAGS = $(TEST_PLUGIN_LINK)
tests_hostile_la_LIBADD = $(PLUGIN_LIBS)
