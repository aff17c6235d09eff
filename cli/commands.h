/* Each is defined in the file of its name. */
#ifndef CLI_COMMANDS_H
#define CLI_COMMANDS_H

#include "cli/common/args.h"

extern const struct command run_command;
extern const struct command resume_command;
extern const struct command plugins_command;
extern const struct command check_command;
extern const struct command new_command;
extern const struct command compare_command;
extern const struct command sweep_command;
extern const struct command report_command;
extern const struct command horizon_command;

#endif
