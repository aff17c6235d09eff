check_PROGRAMS += tests/together_test
tests_together_test_SOURCES = tests/together/models.c tests/together/mpi.c tests/together/together.h
tests_together_test_CPPFLAGS = $(TEST_CPPFLAGS)
tests_together_test_LDADD = $(TEST_LIBS)
EXTRA_tests_together_test_DEPENDENCIES = tests/mpi_driver$(EXEEXT)

# Not among check_PROGRAMS, since it is no test by itself.
EXTRA_PROGRAMS += tests/mpi_driver
CLEANFILES += tests/mpi_driver$(EXEEXT)
tests_mpi_driver_SOURCES = tests/together/mpi_driver.c tests/together/flood.c tests/together/flood.h
tests_mpi_driver_LDADD = libweft.la
