check_PROGRAMS += tests/campaign/campaign_test
tests_campaign_campaign_test_CPPFLAGS = $(TEST_CPPFLAGS)
tests_campaign_campaign_test_LDADD = $(TEST_LIBS)
EXTRA_tests_campaign_campaign_test_DEPENDENCIES = tests/chaos.la

check_LTLIBRARIES += tests/chaos.la
tests_chaos_la_SOURCES = tests/campaign/chaos.c
tests_chaos_la_LDFLAGS = $(TEST_PLUGIN_LINK)
tests_chaos_la_LIBADD = $(PLUGIN_LIBS)
