libweft_la_SOURCES += \
	kernel/run/run.h
