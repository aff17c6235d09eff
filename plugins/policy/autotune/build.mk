plugin_LTLIBRARIES += plugins/autotune.la
plugins_autotune_la_SOURCES = plugins/policy/autotune/autotune.c \
	plugins/policy/autotune/field.c plugins/policy/autotune/field.h \
	plugins/policy/autotune/meter.c plugins/policy/autotune/meter.h \
	plugins/policy/autotune/spread.c plugins/policy/autotune/spread.h
plugins_autotune_la_LDFLAGS = $(PLUGIN_LINK)
plugins_autotune_la_LIBADD = $(PLUGIN_LIBS)
