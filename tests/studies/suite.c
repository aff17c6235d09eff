#include "tests/studies/suite.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

json_t *at(const json_t *json, const char *path, ...)
{
    char whole[256];
    va_list values;
    va_start(values, path);
    vsnprintf(whole, sizeof whole, path, values);
    va_end(values);
    json_t *found = NULL;
    for (char *rest = text("%s", whole), *step; (step = strsep(&rest, "/")); json = found) {
        found = json_is_array(json) ? json_array_get(json, strtoul(step, NULL, 10))
                                    : json_object_get(json, step);
        ck_assert_msg(found, "nothing at %s", whole);
    }
    return found;
}

struct outcome expect(int status, struct outcome outcome)
{
    ck_assert_msg(outcome.status == status, "exit status %d, not %d: %.1500s", outcome.status,
                  status, outcome.err);
    return outcome;
}

void offer_plugin(const char *name)
{
    const char *base = strrchr(name, '/') ? strrchr(name, '/') + 1 : name;
    ck_assert(symlink(text("%s/tests/%.*s.libs/%s.so", build_dir, (int)(base - name), name, base),
                      text("plugins/%s.so", base)) == 0);
}

/* A comparison runs every plugin that it finds, and other tests have faulty ones. */
static void write_config(void)
{
    unsetenv("WEFT_PLUGIN_PATH");
    /* Libtool's wrapper takes longer than most of these commands, and needs a PATH. */
    setenv("PATH", text("%s/.libs:%s", build_dir, getenv("PATH")), 1);
    setenv("LD_LIBRARY_PATH", text("%s/.libs", build_dir), 1);
    ck_assert(mkdir("plugins", 0700) == 0);
    write_file("a.cfg", "model = \"phold\"; workers = 2; end_time = \"20000ticks\";\n"
                        "plugin_path = \"plugins\";\n"
                        "phold = { lps = 16; events_per_lp = 2;\n"
                        "          lookahead = \"1000ticks\"; mean = \"1000ticks\"; };\n");
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, write_config, NULL);
    add_horizon_tests(tests);
    add_study_tests(tests);
    add_report_tests(tests);
    add_released_tests(tests);
}
