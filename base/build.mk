# Errors, counted memory, hashes and clocks.
libkernel_la_SOURCES += \
	base/abort.c base/abort.h \
	base/clock.h \
	base/error.c base/error.h \
	base/hash.c base/hash.h \
	base/memory.c base/memory.h
