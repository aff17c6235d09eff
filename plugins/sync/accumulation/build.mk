plugin_LTLIBRARIES += plugins/accumulation.la
plugins_accumulation_la_SOURCES = plugins/sync/accumulation/accumulation.c \
	plugins/sync/accumulation/paths.c plugins/sync/accumulation/paths.h \
	plugins/sync/accumulation/rhythm.c plugins/sync/accumulation/rhythm.h
plugins_accumulation_la_LDFLAGS = $(PLUGIN_LINK)
plugins_accumulation_la_LIBADD = $(PLUGIN_LIBS)
