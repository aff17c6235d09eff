/* Commands and their arguments. A command's file defines a `struct command`, and main.c
 * lists it. */
#ifndef CLI_COMMON_ARGS_H
#define CLI_COMMON_ARGS_H

#include <weft/weft.h>

struct flag {
    const char *name;  /* such as "--repeat" or "-o" */
    const char *value; /* such as "N"; NULL if it takes none */
    const char *help;
};

struct args;

struct command {
    const char *name;
    const char *operand; /* such as "FILE", or "[NAME]" if it is optional; NULL for none */
    int max_operands;
    const char *summary;
    const struct flag *flags;            /* besides the common ones; {0} ends them; may be NULL */
    bool without_set;                    /* --set makes no sense here */
    bool needs_config;                   /* from its operand, or else from --set */
    bool under_mpi;                      /* it works under a launcher */
    int (*run)(const struct args *args); /* gives the exit status */
};

struct given {
    const char *flag;  /* NULL for an operand */
    const char *value; /* "" for a flag that takes none */
};

/* A NULL flag stands for an operand. */
bool is_flag(const struct given *given, const char *flag);

struct args {
    const struct command *command;
    struct given *given;
    int count;
    bool json;
    bool quiet;
};

/* Parses the words after the command's name into `args->given`, which has room for them
 * all. Gives 0, or an exit status once the error is reported. */
int args_parse(struct args *args, char *const *words);

/* The value of a flag's last use, or NULL if it is not given. */
const char *args_value(const struct args *args, const char *flag);
/* The value of its use number `index`, from 0; NULL past the last. */
const char *args_nth(const struct args *args, const char *flag, int index);
const char *args_operand(const struct args *args, int index);

/* Reads a flag as a whole number, and leaves *number alone if it is not given. Gives 0, or
 * an exit status once the error is reported. */
int args_integer(const struct args *args, const char *flag, int64_t min, int64_t max,
                 int64_t *number);

void print_command_help(const struct command *command);

/* Reports an error on stderr and, with --json, as the document on stdout. Gives `status`. */
WEFT_PRINTF(3, 4) int fail(const struct args *args, int status, const char *format, ...);
/* For an operand or a flag that is not given. */
int fail_for_lack_of(const struct args *args, const char *what);

#endif
