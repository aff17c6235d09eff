#include "tests/plugins/gvt/suite.h"

#include <malloc.h>

const char *const plugins[PLUGINS] = {"mattern", "lbebt", "bucketed", "blocking", "fagvt"};

void add_tests(TCase *tests)
{
    /* Giving memory back after each tiny run would cost more than the run. */
    mallopt(M_TRIM_THRESHOLD, 256 << 20);
    mallopt(M_MMAP_THRESHOLD, 16 << 20);
    add_directed_tests(tests);
    add_safety_tests(tests);
    add_study_tests(tests);
}
