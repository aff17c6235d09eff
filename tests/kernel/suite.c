#include "tests/kernel/suite.h"

void add_tests(TCase *tests)
{
    add_answers_tests(tests);
    add_model_api_tests(tests);
    add_growth_tests(tests);
    add_memory_tests(tests);
}
