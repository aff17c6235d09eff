#include "tests/toolkit/suite.h"

void add_tests(TCase *tests)
{
    add_random_tests(tests);
    add_binomial_tests(tests);
    add_discrete_tests(tests);
    add_balance_tests(tests);
    add_calendar_tests(tests);
    add_heap_tests(tests);
    add_text_tests(tests);
    add_csv_tests(tests);
}
