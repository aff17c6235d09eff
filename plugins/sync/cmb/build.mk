plugin_LTLIBRARIES += plugins/cmb.la
plugins_cmb_la_SOURCES = plugins/sync/cmb/cmb.c
plugins_cmb_la_LDFLAGS = $(PLUGIN_LINK)
plugins_cmb_la_LIBADD = $(PLUGIN_LIBS)
