#include "tests/host/checkpoint/suite.h"

void add_tests(TCase *tests)
{
    add_branch_tests(tests);
    add_keep_tests(tests);
    add_resume_tests(tests);
    add_interrupt_tests(tests);
}
