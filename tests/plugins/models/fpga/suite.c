#include "tests/plugins/models/fpga/suite.h"

const weft_value *simulate(const char *blif, const char *vectors, const char *settings)
{
    write_file("c.blif", blif);
    write_file("v.txt", vectors);
    return run(FILES " %s", settings);
}

void add_tests(TCase *tests)
{
    add_blif_tests(tests);
    add_icarus_tests(tests);
    add_timing_tests(tests);
    add_fabric_tests(tests);
}
