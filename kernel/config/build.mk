libweft_la_SOURCES += \
	kernel/config/plan.h \
	kernel/config/text.h
