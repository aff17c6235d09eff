#include "tests/host/results/suite.h"

static void hear(void *context, const char *message)
{
    const char **heard = context;
    *heard = text("%s%s\n", *heard, message);
}

const char *warnings_of(const char *settings)
{
    const char *heard = "";
    weft_sim *sim = configure("%s", settings);
    weft_on_warning(sim, hear, &heard);
    ck_assert_msg(weft_run(sim) == WEFT_OK, "%s", weft_error(sim));
    return heard;
}

void add_tests(TCase *tests)
{
    add_files_tests(tests);
    add_names_tests(tests);
    add_null_tests(tests);
    add_numbers_tests(tests);
    add_statistics_tests(tests);
}
