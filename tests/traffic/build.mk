check_PROGRAMS += tests/roads
tests_roads_CPPFLAGS = $(TEST_CPPFLAGS)
tests_roads_LDADD = $(TEST_LIBS)
tests_roads_SOURCES = \
	tests/traffic/grid_test.c \
	tests/traffic/queue_test.c \
	tests/traffic/route_test.c \
	tests/traffic/suite.c tests/traffic/suite.h \
	tests/traffic/tntp_test.c
EXTRA_DIST += tests/traffic/town_net.tntp tests/traffic/town_trips.tntp
