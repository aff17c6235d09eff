#include "cli/common/args.h"

#include "cli/common/json.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* --set comes first, so that a command can do without it. */
static const struct flag common_flags[] = {
    {"--set", "KEY=VALUE", "set one key, whatever the file says; may be repeated"},
    {"--json", NULL, "print one JSON document, and nothing else, on stdout"},
    {"--quiet", NULL, "print no summary, progress or warnings"},
    {"--help", NULL, "print this help"},
    {"--version", NULL, "print the version"},
    {0},
};

/* Every process of an MPI job meets the same mistake, and the launcher ends them all when the
 * first exits. So the others give it time to speak. One that outlives the wait speaks itself,
 * since the mistake may be its own. */
static void yield_to_first_process(void)
{
    enum { SECONDS = 5 };
    const char *rank = getenv("OMPI_COMM_WORLD_RANK");
    rank = rank ? rank : getenv("PMI_RANK");
    rank = rank ? rank : getenv("PMIX_RANK");
    if (weft_launched() > 1 && rank && strcmp(rank, "0") != 0)
        sleep(SECONDS);
}

int fail(const struct args *args, int status, const char *format, ...)
{
    char message[4096];
    va_list values;
    va_start(values, format);
    vsnprintf(message, sizeof message, format, values);
    va_end(values);
    yield_to_first_process();
    fprintf(stderr, "weft: %s\n", message);
    if (args->json)
        print_json(error_to_json("error", message));
    return status;
}

int fail_for_lack_of(const struct args *args, const char *what)
{
    return fail(args, WEFT_BAD_INPUT, "%s is missing; see `weft %s --help`", what,
                args->command->name);
}

static const struct flag *find_flag(const struct flag *flags, const char *word, size_t length)
{
    for (; flags && flags->name; flags++)
        if (strncmp(flags->name, word, length) == 0 && !flags->name[length])
            return flags;
    return NULL;
}

/* Moves *words on if the flag's value is the next word. */
static int take_flag(struct args *args, char *const **words)
{
    const struct command *command = args->command;
    const char *word = strcmp(**words, "-h") == 0 ? "--help" : **words;
    size_t length = strcspn(word, "=");
    const struct flag *flag = find_flag(command->flags, word, length);
    flag = flag ? flag : find_flag(common_flags + command->without_set, word, length);
    if (!flag)
        return fail(args, WEFT_BAD_INPUT, "unknown option %.*s; see `weft %s --help`", (int)length,
                    word, command->name);
    if (!flag->value && word[length])
        return fail(args, WEFT_BAD_INPUT, "%s takes no value", flag->name);
    const char *value = !flag->value ? "" : word[length] ? word + length + 1 : *++*words;
    if (!value)
        return fail(args, WEFT_BAD_INPUT, "%s needs %s", flag->name, flag->value);
    if (flag == common_flags && (!strchr(value, '=') || *value == '='))
        return fail(args, WEFT_BAD_INPUT, "--set needs KEY=VALUE, not \"%s\"", value);
    args->given[args->count++] = (struct given){flag->name, value};
    return 0;
}

static int check_operands(const struct args *args)
{
    const struct command *command = args->command;
    const char *extra = args_operand(args, command->max_operands);
    if (extra)
        return fail(args, WEFT_BAD_INPUT, "unexpected argument \"%s\"; see `weft %s --help`", extra,
                    command->name);
    if (args_operand(args, 0))
        return 0;
    if (command->needs_config && !args_value(args, "--set"))
        return fail_for_lack_of(args, "FILE");
    bool required = command->operand && *command->operand != '[';
    return required ? fail_for_lack_of(args, command->operand) : 0;
}

int args_parse(struct args *args, char *const *words)
{
    for (bool flags_ended = false; *words; words++) {
        int status = 0;
        if (flags_ended || (*words)[0] != '-' || !(*words)[1])
            args->given[args->count++] = (struct given){NULL, *words};
        else if (strcmp(*words, "--") == 0)
            flags_ended = true;
        else
            status = take_flag(args, &words);
        if (status)
            return status;
    }
    args->json = args_value(args, "--json") != NULL;
    args->quiet = args_value(args, "--quiet") != NULL;
    return args_value(args, "--help") || args_value(args, "--version") ? 0 : check_operands(args);
}

bool is_flag(const struct given *given, const char *flag)
{
    return flag && given->flag ? strcmp(flag, given->flag) == 0 : flag == given->flag;
}

const char *args_nth(const struct args *args, const char *flag, int index)
{
    for (int i = 0; i < args->count; i++)
        if (is_flag(&args->given[i], flag) && index-- == 0)
            return args->given[i].value;
    return NULL;
}

const char *args_operand(const struct args *args, int index)
{
    return args_nth(args, NULL, index);
}

const char *args_value(const struct args *args, const char *flag)
{
    for (int i = args->count; i-- > 0;)
        if (is_flag(&args->given[i], flag))
            return args->given[i].value;
    return NULL;
}

int args_integer(const struct args *args, const char *flag, int64_t min, int64_t max,
                 int64_t *number)
{
    const char *text = args_value(args, flag);
    if (!text)
        return 0;
    char *end = NULL;
    errno = 0;
    int64_t value = strtoll(text, &end, 10);
    if (errno || end == text || *end || value < min || value > max)
        return fail(args, WEFT_BAD_INPUT,
                    "%s needs an integer from %" PRId64 " to %" PRId64 ", not \"%s\"", flag, min,
                    max, text);
    *number = value;
    return 0;
}

static void print_flags(const struct flag *flags)
{
    enum { HELP_COLUMN = 24 };
    for (; flags && flags->name; flags++) {
        int used = printf("  %s %s", flags->name, flags->value ? flags->value : "");
        printf("%*s  %s\n", used < HELP_COLUMN ? HELP_COLUMN - used : 0, "", flags->help);
    }
}

void print_command_help(const struct command *command)
{
    printf("usage: weft %s%s%s [OPTION...]\n%s\n\n", command->name, command->operand ? " " : "",
           command->operand ? command->operand : "", command->summary);
    print_flags(command->flags);
    print_flags(common_flags + command->without_set);
}
