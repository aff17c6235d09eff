lib_LTLIBRARIES = libweft.la
libweft_la_CPPFLAGS = $(AM_CPPFLAGS) -I$(srcdir) $(LIBCONFIG_CFLAGS) $(HWLOC_CFLAGS)
libweft_la_LIBADD = $(LIBCONFIG_LIBS) $(HWLOC_LIBS) -lm
libweft_la_LDFLAGS = -version-info 1:0:0 -no-undefined -Wl,--version-script=$(srcdir)/install/exports.map
libweft_la_SOURCES = \
	kernel/error.c kernel/error.h \
	kernel/sim.c \
	kernel/value.c kernel/value.h

include kernel/config/build.mk
include kernel/run/build.mk
include kernel/checkpoint/build.mk
