plugin_LTLIBRARIES += plugins/phold.la
plugins_phold_la_SOURCES = plugins/models/phold/phold.c
plugins_phold_la_LDFLAGS = $(PLUGIN_LINK)
plugins_phold_la_LIBADD = $(PLUGIN_LIBS)
dist_example_DATA += etc/phold.cfg
