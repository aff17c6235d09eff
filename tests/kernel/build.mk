check_PROGRAMS += tests/kernel/kernel_test
tests_kernel_kernel_test_CPPFLAGS = $(TEST_CPPFLAGS)
tests_kernel_kernel_test_LDADD = $(TEST_LIBS)
tests_kernel_kernel_test_SOURCES = \
	tests/kernel/answers_test.c \
	tests/kernel/growth_test.c \
	tests/kernel/memory_test.c \
	tests/kernel/model_api_test.c \
	tests/kernel/suite.c tests/kernel/suite.h

check_PROGRAMS += tests/kernel/spec_test
tests_kernel_spec_test_CPPFLAGS = $(TEST_CPPFLAGS) -DBUILD_DIR='"$(abs_builddir)"'
tests_kernel_spec_test_LDADD = libkernel.la $(CHECK_LIBS)
