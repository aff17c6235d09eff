plugin_LTLIBRARIES += plugins/mattern.la
plugins_mattern_la_SOURCES = plugins/gvt/mattern/mattern.c
plugins_mattern_la_LDFLAGS = $(PLUGIN_LINK)
plugins_mattern_la_LIBADD = $(PLUGIN_LIBS)
