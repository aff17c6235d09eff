#include "cli/commands.h"

#include <errno.h>
#include <malloc.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

static const struct command *const commands[] = {
    &run_command,     &resume_command, &plugins_command, &check_command,   &new_command,
    &compare_command, &sweep_command,  &report_command,  &horizon_command, NULL,
};

static int print_help(FILE *stream)
{
    fputs("usage: weft COMMAND [ARGUMENT...]\nParallel discrete event simulation.\n\n", stream);
    for (const struct command *const *command = commands; *command; command++)
        fprintf(stream, "  %-8s %-12s %s\n", (*command)->name,
                (*command)->operand ? (*command)->operand : "", (*command)->summary);
    fputs("\n`weft COMMAND --help` gives a command's options.\n", stream);
    return 0;
}

static int print_version(void)
{
    printf("weft %s\n", weft_version());
    return 0;
}

static int dispatch(struct args *args, char *const *words)
{
    if (!*words) {
        print_help(stderr);
        return WEFT_BAD_INPUT;
    }
    if (strcmp(*words, "help") == 0 && words[1])
        return dispatch(args, (char *const[]){words[1], "--help", NULL});
    if (strcmp(*words, "--help") == 0 || strcmp(*words, "-h") == 0 || strcmp(*words, "help") == 0)
        return print_help(stdout);
    if (strcmp(*words, "--version") == 0)
        return print_version();
    for (const struct command *const *command = commands; *command; command++)
        if (strcmp((*command)->name, *words) == 0)
            args->command = *command;
    if (!args->command)
        return fail(args, WEFT_BAD_INPUT, "unknown command \"%s\"; see `weft --help`", *words);

    int status = args_parse(args, words + 1);
    if (status)
        return status;
    if (args_value(args, "--help")) {
        print_command_help(args->command);
        return 0;
    }
    if (args_value(args, "--version"))
        return print_version();
    if (weft_launched() > 1 && !args->command->under_mpi)
        return fail(args, WEFT_BAD_INPUT, "only `run` and `resume` work under an MPI launcher");
    return args->command->run(args);
}

/* glibc reserves 64 MiB of address space for each thread's arena, which `ulimit -v` counts. */
static void limit_malloc_arenas(void)
{
#ifdef M_ARENA_MAX
    const rlim_t space_per_arena = (rlim_t)2 << 30;
    struct rlimit space;
    if (getrlimit(RLIMIT_AS, &space) == 0 && space.rlim_cur / space_per_arena < 1024)
        mallopt(M_ARENA_MAX, (int)(space.rlim_cur / space_per_arena) + 1);
#endif
}

int main(int count, char **words)
{
    /* A closed pipe or a file past its size limit is then an error that can be reported. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    /* If it were ignored, as a parent may leave it, no child could be waited for. */
    signal(SIGCHLD, SIG_DFL);
    limit_malloc_arenas();

    struct args args = {.given = calloc((size_t)count, sizeof(struct given))};
    /* Known early, so that an error in the arguments is a JSON document too. */
    for (int i = 1; i < count; i++)
        args.json |= strcmp(words[i], "--json") == 0;
    int status =
        args.given ? dispatch(&args, words + 1) : fail(&args, WEFT_FAILED, "out of memory");
    free(args.given);

    if (fflush(stdout) != 0 || ferror(stdout)) {
        fprintf(stderr, "weft: cannot write to standard output: %s\n", strerror(errno));
        status = status ? status : WEFT_FAILED;
    }
    return status;
}
