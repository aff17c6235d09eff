libweft_la_SOURCES += \
	kernel/checkpoint/format.h \
	kernel/checkpoint/leaves.c kernel/checkpoint/leaves.h \
	kernel/checkpoint/reader.c kernel/checkpoint/reader.h \
	kernel/checkpoint/restore.c kernel/checkpoint/restore.h \
	kernel/checkpoint/save.c kernel/checkpoint/save.h \
	kernel/checkpoint/writer.c kernel/checkpoint/writer.h
