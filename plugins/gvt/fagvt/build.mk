plugin_LTLIBRARIES += plugins/fagvt.la
plugins_fagvt_la_SOURCES = plugins/gvt/fagvt/fagvt.c
plugins_fagvt_la_LDFLAGS = $(PLUGIN_LINK)
plugins_fagvt_la_LIBADD = $(PLUGIN_LIBS)
