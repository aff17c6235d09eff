plugin_LTLIBRARIES += plugins/blocking.la
plugins_blocking_la_SOURCES = plugins/gvt/blocking/blocking.c
plugins_blocking_la_LDFLAGS = $(PLUGIN_LINK)
plugins_blocking_la_LIBADD = $(PLUGIN_LIBS)
