plugin_LTLIBRARIES += plugins/dragonfly.la
plugins_dragonfly_la_SOURCES = \
	plugins/models/dragonfly/dragonfly.c \
	plugins/models/dragonfly/dragonfly.h \
	plugins/models/dragonfly/results.c \
	plugins/models/dragonfly/router.c \
	plugins/models/dragonfly/routing.c \
	plugins/models/dragonfly/terminal.c \
	plugins/models/dragonfly/waiting.c
plugins_dragonfly_la_LDFLAGS = $(PLUGIN_LINK)
plugins_dragonfly_la_LIBADD = $(PLUGIN_LIBS)
dist_example_DATA += etc/dragonfly.cfg
