plugin_LTLIBRARIES += plugins/traffic.la
plugins_traffic_la_SOURCES = \
	plugins/models/traffic/demand.c \
	plugins/models/traffic/demand.h \
	plugins/models/traffic/grid.c \
	plugins/models/traffic/grid.h \
	plugins/models/traffic/junction.c \
	plugins/models/traffic/network.c \
	plugins/models/traffic/network.h \
	plugins/models/traffic/place.c \
	plugins/models/traffic/place.h \
	plugins/models/traffic/results.c \
	plugins/models/traffic/routes.c \
	plugins/models/traffic/routes.h \
	plugins/models/traffic/tntp.c \
	plugins/models/traffic/tntp.h \
	plugins/models/traffic/tntp_network.c \
	plugins/models/traffic/tntp_trips.c \
	plugins/models/traffic/traffic.c \
	plugins/models/traffic/traffic.h
plugins_traffic_la_LDFLAGS = $(PLUGIN_LINK)
plugins_traffic_la_LIBADD = $(PLUGIN_LIBS)
dist_example_DATA += etc/traffic.cfg
