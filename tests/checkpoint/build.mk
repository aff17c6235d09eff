check_PROGRAMS += tests/checkpoint_test
tests_checkpoint_test_SOURCES = \
	tests/checkpoint/checkpoint.h \
	tests/checkpoint/interrupt.c \
	tests/checkpoint/resume.c
tests_checkpoint_test_CPPFLAGS = $(TEST_CPPFLAGS)
tests_checkpoint_test_LDADD = $(TEST_LIBS)
EXTRA_DIST += tests/checkpoint/v1
