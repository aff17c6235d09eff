plugin_LTLIBRARIES += plugins/bucketed.la
plugins_bucketed_la_SOURCES = plugins/gvt/bucketed/bucketed.c \
	plugins/gvt/bucketed/counts.c plugins/gvt/bucketed/counts.h \
	plugins/gvt/bucketed/held.c plugins/gvt/bucketed/held.h \
	plugins/gvt/bucketed/offsets.c plugins/gvt/bucketed/offsets.h \
	plugins/gvt/bucketed/scale.h \
	plugins/gvt/bucketed/sizing.c plugins/gvt/bucketed/sizing.h plugins/gvt/bucketed/grow.h
plugins_bucketed_la_LDFLAGS = $(PLUGIN_LINK)
plugins_bucketed_la_LIBADD = $(PLUGIN_LIBS)
