check_PROGRAMS += tests/plugins/models/dragonfly/dragonfly_test
tests_plugins_models_dragonfly_dragonfly_test_CPPFLAGS = $(TEST_CPPFLAGS)
tests_plugins_models_dragonfly_dragonfly_test_LDADD = $(TEST_LIBS)
tests_plugins_models_dragonfly_dragonfly_test_SOURCES = tests/plugins/models/dragonfly/dragonfly_test.c
