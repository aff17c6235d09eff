check_PROGRAMS += tests/plugins/partition/partition_test
tests_plugins_partition_partition_test_CPPFLAGS = $(TEST_CPPFLAGS)
tests_plugins_partition_partition_test_LDADD = $(TEST_LIBS)
tests_plugins_partition_partition_test_SOURCES = tests/plugins/partition/placement_test.c
EXTRA_tests_plugins_partition_partition_test_DEPENDENCIES = tests/pipelines.la tests/tangle.la
