#include "tests/host/config/suite.h"

#include <stdlib.h>

const char *plugin_folder(void)
{
    return text("%s/tests/support/config/.libs", build_dir);
}

static void find_test_plugins(void)
{
    setenv("WEFT_PLUGIN_PATH", plugin_folder(), 1);
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, find_test_plugins, NULL);
    add_file_tests(tests);
    add_value_tests(tests);
    add_plugin_tests(tests);
    add_machine_tests(tests);
}
