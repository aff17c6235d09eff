#include "cli/commands.h"
#include "cli/session.h"

static int run(const struct args *args)
{
    const char *file = args_operand(args, 0);
    if (!file && !args_value(args, "--set"))
        return fail(args, WEFT_BAD_INPUT, "FILE is missing; see `weft run --help`");
    return session_finish(args, session_new(args, file));
}

const struct command run_command = {
    .name = "run",
    .operand = "[FILE]",
    .max_operands = 1,
    .summary = "Runs one simulation and prints a summary.",
    .run = run,
};
