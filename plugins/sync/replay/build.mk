plugin_LTLIBRARIES += plugins/replay.la
plugins_replay_la_SOURCES = plugins/sync/replay/replay.c \
	plugins/sync/replay/calls.c plugins/sync/replay/calls.h \
	plugins/sync/replay/image.c plugins/sync/replay/image.h
# A model's imports point into this plugin for as long as the model is loaded.
plugins_replay_la_LDFLAGS = $(PLUGIN_LINK) -Wl,-z,nodelete
plugins_replay_la_LIBADD = $(PLUGIN_LIBS)
