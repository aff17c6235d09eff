check_PROGRAMS += tests/host/host_test
tests_host_host_test_CPPFLAGS = $(TEST_CPPFLAGS)
tests_host_host_test_LDADD = $(TEST_LIBS)
tests_host_host_test_SOURCES = tests/host/embedding_test.c
