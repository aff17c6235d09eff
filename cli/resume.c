#include "cli/commands.h"
#include "cli/common/session.h"
#include "cli/run/finish.h"

static int resume(const struct args *args)
{
    weft_sim *sim = session_new(args, NULL);
    (args_value(args, "--branch") ? weft_branch : weft_resume)(sim, args_operand(args, 0));
    return finish_run(args, sim);
}

static const struct flag flags[] = {
    {"--branch", NULL, "go on with another seed or other options, and leave the run's files alone"},
    {0},
};

const struct command resume_command = {
    .name = "resume",
    .operand = "CHECKPOINT",
    .max_operands = 1,
    .summary = "Continues a saved run.",
    .under_mpi = true,
    .flags = flags,
    .run = resume,
};
