#include "cli/commands.h"
#include "cli/session.h"

static int resume(const struct args *args)
{
    const char *checkpoint = args_operand(args, 0);
    if (!checkpoint)
        return fail(args, WEFT_BAD_INPUT, "CHECKPOINT is missing; see `weft resume --help`");
    weft_sim *sim = session_new(args, NULL);
    weft_resume(sim, checkpoint);
    return session_finish(args, sim);
}

const struct command resume_command = {
    .name = "resume",
    .operand = "CHECKPOINT",
    .max_operands = 1,
    .summary = "Continues a saved run.",
    .run = resume,
};
