#include "tests/cli/suite.h"
#include "tests/cli/studies.h"

void add_tests(TCase *tests)
{
    add_check_tests(tests);
    add_new_tests(tests);
    add_manual_tests(tests);
    add_command_tests(add_case("command"));

    TCase *studies = add_case("studies");
    tcase_add_checked_fixture(studies, prepare_study, NULL);
    add_horizon_tests(studies);
    add_study_tests(studies);
    add_sweep_tests(studies);
    add_report_tests(studies);
}
