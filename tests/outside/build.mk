check_PROGRAMS += tests/outside_test
tests_outside_test_SOURCES = tests/outside/new_test.c tests/outside/outside.h \
	tests/outside/abi_test.c
tests_outside_test_CPPFLAGS = $(TEST_CPPFLAGS) -DCOMPILER='"$(CC) $(CFLAGS) $(LDFLAGS)"'
tests_outside_test_LDADD = $(TEST_LIBS)
