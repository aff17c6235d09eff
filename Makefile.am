# One non-recursive build. Each folder lists its own files in a build.mk.
ACLOCAL_AMFLAGS = -I m4

AM_CPPFLAGS = -D_GNU_SOURCE -I$(srcdir)/include
# Contracting a * b + c would make digests depend on the processor.
AM_CFLAGS = -std=c11 -pthread -ffp-contract=off -fno-math-errno -fvisibility=hidden -Wall -Wextra

plugindir = $(libdir)/weft
exampledir = $(pkgdatadir)/examples
toolkitincludedir = $(pkgincludedir)/toolkit

PLUGIN_LINK = -module -avoid-version -shared
PLUGIN_LIBS = libweft-toolkit.la -lm
# Libtool builds a module that is not installed only if it has an -rpath.
TEST_PLUGIN_LINK = $(PLUGIN_LINK) -rpath /nowhere

plugin_LTLIBRARIES =
check_LTLIBRARIES =
check_PROGRAMS =
dist_example_DATA =
EXTRA_PROGRAMS =
TESTS =
EXTRA_DIST = README.md docs quickstart .ci/layers tests/totals tests/install
# File by file, since the build leaves an object of the toolkit's tests in this folder.
EXTRA_DIST += tests/fuzz/run tests/fuzz/mock_setup.c tests/fuzz/mock_setup.h tests/fuzz/blif.c \
	tests/fuzz/config.c tests/fuzz/tntp.c tests/fuzz/vectors.c tests/fuzz/seed.blif \
	tests/fuzz/tntp.seed
EXTRA_DIST += etc/experiments/lab.py etc/experiments/lb-ebt etc/experiments/bucketed-gvt \
	etc/experiments/lookahead etc/experiments/time-profile
CLEANFILES =

pkginclude_HEADERS = \
	include/weft/event.h \
	include/weft/gvt.h \
	include/weft/model.h \
	include/weft/partition.h \
	include/weft/plugin.h \
	include/weft/policy.h \
	include/weft/random.h \
	include/weft/sync.h \
	include/weft/transport.h \
	include/weft/weft.h \
	include/weft/worker.h

# base/ and kernel/ link without the host.
noinst_LTLIBRARIES = libkernel.la
libkernel_la_CPPFLAGS = $(AM_CPPFLAGS) -I$(srcdir)
libkernel_la_CFLAGS = $(AM_CFLAGS) $(PREFETCH_CFLAGS)
libkernel_la_SOURCES =

lib_LTLIBRARIES = libweft.la
libweft_la_CPPFLAGS = $(AM_CPPFLAGS) -I$(srcdir) $(LIBCONFIG_CFLAGS) $(HWLOC_CFLAGS)
libweft_la_LIBADD = libkernel.la $(LIBCONFIG_LIBS) $(HWLOC_LIBS) -lm
libweft_la_LDFLAGS = -version-info 1:0:0 -no-undefined -Wl,--version-script=$(srcdir)/install/exports.map
libweft_la_SOURCES =

include toolkit/build.mk
include base/build.mk
include kernel/build.mk
include host/build.mk
include cli/build.mk
include plugins/build.mk
include bench/build.mk
include install/build.mk
include tests/build.mk
