if HAVE_CHECK
TEST_CPPFLAGS = $(AM_CPPFLAGS) -I$(srcdir) $(CHECK_CFLAGS) $(JANSSON_CFLAGS)
TEST_LIBS = tests/libsupport.la libweft.la libweft-toolkit.la $(CHECK_LIBS) $(JANSSON_LIBS) -lm

check_LTLIBRARIES += tests/libsupport.la
tests_libsupport_la_SOURCES = tests/support/main.c tests/support/support.c tests/support/support.h
tests_libsupport_la_CPPFLAGS = $(TEST_CPPFLAGS) \
	-DSOURCE_DIR='"$(abs_srcdir)"' -DBUILD_DIR='"$(abs_builddir)"'

TESTS += $(check_PROGRAMS)

# One line for each folder of tests.
include tests/check/build.mk
include tests/outside/build.mk
include tests/fpga/build.mk
include tests/cli/build.mk
include tests/config/build.mk
include tests/gvt/build.mk
include tests/models/build.mk
include tests/together/build.mk
include tests/toolkit/build.mk
include tests/kernel/build.mk
include tests/checkpoint/build.mk
include tests/traffic/build.mk
include tests/conservative/build.mk
include tests/networks/build.mk
include tests/studies/build.mk
include tests/released/build.mk
else
check-local:
	@echo "The tests need Check (Debian: check). Install it and configure again." >&2; exit 1
endif
