if HAVE_CHECK
TEST_CPPFLAGS = $(AM_CPPFLAGS) -I$(srcdir) $(CHECK_CFLAGS) $(JANSSON_CFLAGS)
TEST_LIBS = tests/libsupport.la libweft.la libweft-toolkit.la $(CHECK_LIBS) $(JANSSON_LIBS) -lm

TESTS += $(check_PROGRAMS)

# The folders mirror the source. Each has a program, FOLDER_test, made of its files NAME_test.c.
# Where there are several of those, suite.c adds their tests and holds what they share.
include tests/abi/build.mk
include tests/campaign/build.mk
include tests/ci/build.mk
include tests/cli/build.mk
include tests/host/build.mk
include tests/host/checkpoint/build.mk
include tests/host/config/build.mk
include tests/host/results/build.mk
include tests/host/tuning/build.mk
include tests/kernel/build.mk
include tests/plugins/build.mk
include tests/plugins/gvt/build.mk
include tests/plugins/models/atm/build.mk
include tests/plugins/models/dragonfly/build.mk
include tests/plugins/models/fpga/build.mk
include tests/plugins/models/traffic/build.mk
include tests/plugins/partition/build.mk
include tests/plugins/sync/build.mk
include tests/plugins/transport/build.mk
include tests/released/build.mk
include tests/support/build.mk
include tests/toolkit/build.mk
else
check-local:
	@echo "The tests need Check (Debian: check). Install it and configure again." >&2; exit 1
endif
