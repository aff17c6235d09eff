libweft_la_SOURCES += \
	kernel/config/catalog.c kernel/config/catalog.h \
	kernel/config/file.c kernel/config/file.h \
	kernel/config/keys.c kernel/config/keys.h \
	kernel/config/loader.c kernel/config/loader.h \
	kernel/config/machine.c kernel/config/machine.h \
	kernel/config/nearest.c kernel/config/nearest.h \
	kernel/config/number.c kernel/config/number.h \
	kernel/config/option.c kernel/config/option.h \
	kernel/config/plan.c kernel/config/plan.h \
	kernel/config/quantity.c kernel/config/quantity.h \
	kernel/config/scan.c kernel/config/scan.h \
	kernel/config/settings.c kernel/config/settings.h \
	kernel/config/text.c kernel/config/text.h
