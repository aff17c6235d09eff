check_PROGRAMS += tests/plugins/models/traffic/traffic_test
tests_plugins_models_traffic_traffic_test_CPPFLAGS = $(TEST_CPPFLAGS)
tests_plugins_models_traffic_traffic_test_LDADD = $(TEST_LIBS)
tests_plugins_models_traffic_traffic_test_SOURCES = \
	tests/plugins/models/traffic/grid_test.c \
	tests/plugins/models/traffic/queue_test.c \
	tests/plugins/models/traffic/route_test.c \
	tests/plugins/models/traffic/suite.c tests/plugins/models/traffic/suite.h \
	tests/plugins/models/traffic/tntp_test.c
EXTRA_DIST += tests/plugins/models/traffic/town_net.tntp \
	tests/plugins/models/traffic/town_trips.tntp
