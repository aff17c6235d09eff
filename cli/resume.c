#include "cli/commands.h"
#include "cli/common/session.h"
#include "cli/run/finish.h"

static int resume(const struct args *args)
{
    weft_sim *sim = session_new(args, NULL);
    weft_resume(sim, args_operand(args, 0));
    return finish_run(args, sim);
}

const struct command resume_command = {
    .name = "resume",
    .operand = "CHECKPOINT",
    .max_operands = 1,
    .summary = "Continues a saved run.",
    .under_mpi = true,
    .run = resume,
};
