if HAVE_METIS
plugin_LTLIBRARIES += plugins/metis.la
plugins_metis_la_SOURCES = \
	plugins/partition/metis/mesh.c plugins/partition/metis/mesh.h \
	plugins/partition/metis/metis.c
plugins_metis_la_LDFLAGS = $(PLUGIN_LINK)
plugins_metis_la_LIBADD = -lmetis -lm
endif
