if HAVE_MPI
plugin_LTLIBRARIES += plugins/mpi.la
plugins_mpi_la_SOURCES = \
	plugins/transport/mpi/mpi.c \
	plugins/transport/mpi/start.c plugins/transport/mpi/start.h
plugins_mpi_la_CPPFLAGS = $(AM_CPPFLAGS) $(MPI_CFLAGS)
# It stays loaded, because it finalizes MPI when the process exits.
plugins_mpi_la_LDFLAGS = $(PLUGIN_LINK) -Wl,-z,nodelete
plugins_mpi_la_LIBADD = $(MPI_LIBS)
endif
