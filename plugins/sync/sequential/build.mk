plugin_LTLIBRARIES += plugins/sequential.la
plugins_sequential_la_SOURCES = plugins/sync/sequential/sequential.c
plugins_sequential_la_LDFLAGS = $(PLUGIN_LINK)
plugins_sequential_la_LIBADD = $(PLUGIN_LIBS)
