check_PROGRAMS += tests/plugins/transport/transport_test
tests_plugins_transport_transport_test_CPPFLAGS = $(TEST_CPPFLAGS)
tests_plugins_transport_transport_test_LDADD = $(TEST_LIBS)
tests_plugins_transport_transport_test_SOURCES = tests/plugins/transport/mpi_test.c
EXTRA_tests_plugins_transport_transport_test_DEPENDENCIES = \
	tests/plugins/transport/mpi_driver$(EXEEXT)

# Not among check_PROGRAMS, since it is no test by itself.
EXTRA_PROGRAMS += tests/plugins/transport/mpi_driver
CLEANFILES += tests/plugins/transport/mpi_driver$(EXEEXT)
tests_plugins_transport_mpi_driver_LDADD = libweft.la
tests_plugins_transport_mpi_driver_SOURCES = \
	tests/plugins/transport/flood.c tests/plugins/transport/flood.h \
	tests/plugins/transport/mpi_driver.c
