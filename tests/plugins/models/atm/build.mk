check_PROGRAMS += tests/plugins/models/atm/atm_test
tests_plugins_models_atm_atm_test_CPPFLAGS = $(TEST_CPPFLAGS)
tests_plugins_models_atm_atm_test_LDADD = $(TEST_LIBS)
tests_plugins_models_atm_atm_test_SOURCES = tests/plugins/models/atm/atm_test.c
