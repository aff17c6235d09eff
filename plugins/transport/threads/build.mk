plugin_LTLIBRARIES += plugins/threads.la
plugins_threads_la_SOURCES = plugins/transport/threads/threads.c
plugins_threads_la_LDFLAGS = $(PLUGIN_LINK)
