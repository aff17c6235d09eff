#include "tests/plugins/sync/suite.h"

void add_tests(TCase *tests)
{
    add_protocol_tests(tests);
    add_cycle_tests(tests);
}
