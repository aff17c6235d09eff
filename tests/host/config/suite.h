#ifndef TESTS_HOST_CONFIG_SUITE_H
#define TESTS_HOST_CONFIG_SUITE_H

#include "tests/support/support.h"

/* Settings for the model in tests/support/config/probe.c. */
#define PROBE "model=probe sync=sequential "

struct refusal {
    const char *input;
    const char *message; /* a part of it */
};

/* These plugins have their own folder, where no other test comes across the broken ones. */
const char *plugin_folder(void);

void add_file_tests(TCase *tests);
void add_value_tests(TCase *tests);
void add_plugin_tests(TCase *tests);
void add_machine_tests(TCase *tests);

#endif
