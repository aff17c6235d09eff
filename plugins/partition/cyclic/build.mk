plugin_LTLIBRARIES += plugins/cyclic.la
plugins_cyclic_la_SOURCES = plugins/partition/cyclic/cyclic.c
plugins_cyclic_la_LDFLAGS = $(PLUGIN_LINK)
