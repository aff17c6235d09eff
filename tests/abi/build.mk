check_PROGRAMS += tests/abi/abi_test
tests_abi_abi_test_CPPFLAGS = $(TEST_CPPFLAGS)
tests_abi_abi_test_LDADD = $(TEST_LIBS)
tests_abi_abi_test_SOURCES = tests/abi/abi_test.c
# File by file, or the built program would go into the tarball too.
EXTRA_DIST += tests/abi/guard tests/abi/v1 \
	tests/abi/assertions.awk tests/abi/declarations.awk tests/abi/sources.awk \
	tests/abi/old_gvt.c tests/abi/old_model.c tests/abi/old_partition.c tests/abi/old_sync.c \
	tests/abi/old_transport.c
