plugin_LTLIBRARIES += plugins/lbebt.la
plugins_lbebt_la_SOURCES = plugins/gvt/lbebt/lbebt.c plugins/gvt/lbebt/messages.h
plugins_lbebt_la_LDFLAGS = $(PLUGIN_LINK)
plugins_lbebt_la_LIBADD = $(PLUGIN_LIBS)
