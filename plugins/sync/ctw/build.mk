plugin_LTLIBRARIES += plugins/ctw.la
plugins_ctw_la_SOURCES = plugins/sync/ctw/ctw.c
plugins_ctw_la_LDFLAGS = $(PLUGIN_LINK)
plugins_ctw_la_LIBADD = $(PLUGIN_LIBS)
