plugin_LTLIBRARIES += plugins/shuffle.la
plugins_shuffle_la_SOURCES = plugins/policy/shuffle/shuffle.c
plugins_shuffle_la_LDFLAGS = $(PLUGIN_LINK)
plugins_shuffle_la_LIBADD = $(PLUGIN_LIBS)
