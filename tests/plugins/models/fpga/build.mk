check_PROGRAMS += tests/plugins/models/fpga/fpga_test
tests_plugins_models_fpga_fpga_test_CPPFLAGS = $(TEST_CPPFLAGS)
tests_plugins_models_fpga_fpga_test_LDADD = $(TEST_LIBS)
tests_plugins_models_fpga_fpga_test_SOURCES = \
	tests/plugins/models/fpga/blif_test.c \
	tests/plugins/models/fpga/fabric_test.c \
	tests/plugins/models/fpga/icarus_test.c \
	tests/plugins/models/fpga/suite.c tests/plugins/models/fpga/suite.h \
	tests/plugins/models/fpga/timing_test.c
