plugin_LTLIBRARIES += plugins/timewarp.la
plugins_timewarp_la_SOURCES = plugins/sync/timewarp/timewarp.c plugins/sync/timewarp/log.c plugins/sync/timewarp/log.h plugins/sync/timewarp/window.c plugins/sync/timewarp/window.h
plugins_timewarp_la_LDFLAGS = $(PLUGIN_LINK)
plugins_timewarp_la_LIBADD = $(PLUGIN_LIBS)
