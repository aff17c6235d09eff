#include "tests/cli/studies.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

void offer_plugin(const char *name)
{
    const char *base = strrchr(name, '/') ? strrchr(name, '/') + 1 : name;
    ck_assert(symlink(text("%s/tests/%.*s.libs/%s.so", build_dir, (int)(base - name), name, base),
                      text("plugins/%s.so", base)) == 0);
}

void prepare_study(void)
{
    /* A comparison runs every plugin that it finds, and other tests have faulty ones. */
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
