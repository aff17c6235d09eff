check_PROGRAMS += tests/fpga-model
tests_fpga_model_SOURCES = tests/fpga/common.c tests/fpga/common.h tests/fpga/blif.c \
	tests/fpga/icarus.c tests/fpga/timing.c tests/fpga/fabric.c tests/fpga/text.c \
	tests/fuzz/mock_setup.c host/config/text.c base/error.c
tests_fpga_model_CPPFLAGS = $(TEST_CPPFLAGS)
tests_fpga_model_LDADD = $(TEST_LIBS)
