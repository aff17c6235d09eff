/* What the tests of weft compare, sweep, report and horizon share. */
#ifndef TESTS_CLI_STUDIES_H
#define TESTS_CLI_STUDIES_H

#include "tests/cli/suite.h"
#include "tests/support/document.h"

/* Their fixture. It writes a.cfg, a small PHOLD run, and hides the test plugins. */
void prepare_study(void);

/* Puts a test plugin, such as "support/config/probe", where a.cfg finds it. */
void offer_plugin(const char *name);

#endif
