#include "cli/commands.h"
#include "cli/common/session.h"
#include "cli/run/finish.h"

static int run(const struct args *args)
{
    return finish_run(args, session_new(args, args_operand(args, 0)));
}

const struct command run_command = {
    .name = "run",
    .operand = "[FILE]",
    .max_operands = 1,
    .needs_config = true,
    .summary = "Runs one simulation and prints a summary.",
    .under_mpi = true,
    .run = run,
};
