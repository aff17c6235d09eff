plugin_LTLIBRARIES += plugins/atm.la
plugins_atm_la_SOURCES = \
	plugins/models/atm/atm.c \
	plugins/models/atm/atm.h \
	plugins/models/atm/hosts.c \
	plugins/models/atm/network.c \
	plugins/models/atm/results.c \
	plugins/models/atm/switch.c
plugins_atm_la_LDFLAGS = $(PLUGIN_LINK)
plugins_atm_la_LIBADD = $(PLUGIN_LIBS)
dist_example_DATA += etc/atm.cfg
