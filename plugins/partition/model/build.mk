plugin_LTLIBRARIES += plugins/model.la
plugins_model_la_SOURCES = plugins/partition/model/model.c
plugins_model_la_LDFLAGS = $(PLUGIN_LINK)
