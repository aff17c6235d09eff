/* One run of a check, and the command that repeats it. */
#include "cli/check/check.h"
#include "cli/common/fields.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { MOST_SETTINGS = 12, PLANS = 12, SETTING_BYTES = 64, REPLAY_CLOCKS = CLOCKS_PER_SEC };

struct settings {
    char text[MOST_SETTINGS][SETTING_BYTES];
    const char *list[MOST_SETTINGS + 1];
    size_t count;
};

WEFT_PRINTF(2, 3) static void add(struct settings *settings, const char *format, ...)
{
    char *text = settings->text[settings->count];
    va_list values;
    va_start(values, format);
    vsnprintf(text, SETTING_BYTES, format, values);
    va_end(values);
    settings->list[settings->count++] = text;
}

/* A released plugin may have the name of a newer key or plugin, and then hides it. */
bool may_shuffle(const struct check *check)
{
    static const char *const keys[] = {"model", "sync", "gvt", "partition"};
    static const char *const names[] = {"policy", "balance", "shuffle"};
    for (size_t key = 0; key < sizeof keys / sizeof *keys; key++)
        for (size_t name = 0; name < sizeof names / sizeof *names; name++) {
            const char *given = weft_given(check->sim, keys[key]);
            if (given && strstr(basename(given), names[name]))
                return false;
        }
    return !weft_given(check->sim, "policy");
}

/* Whether the trial's policy is free to choose the protocol. */
static bool is_automatic(const struct check *check, const struct trial *trial)
{
    const char *sync = weft_given(check->sim, "sync");
    if (sync)
        return strcasecmp(sync, "auto") == 0;
    return (trial->shuffled || weft_given(check->sim, "policy")) && !weft_given(check->sim, "gvt");
}

static void add_schedule(const struct check *check, const struct trial *trial,
                         struct settings *settings)
{
    bool automatic = is_automatic(check, trial);
    add(settings, "schedule.seed=%" PRIu64, trial->seed);
    if (automatic)
        add(settings, "sync=auto");
    if (trial->workers)
        add(settings, "%s=%" PRId64, automatic ? "max_threads" : "workers", trial->workers);
    if (!trial->shuffled)
        return;
    add(settings, "policy=shuffle");
    add(settings, "shuffle.seed=%" PRIu64, trial->seed % INT64_MAX);
    add(settings, "shuffle.events=%" PRId64,
        1 + json_integer_at(check->reference, "events.committed") / PLANS);
    if (!weft_given(check->sim, "balance"))
        add(settings, "balance=true");
}

static void settings_of(const struct check *check, const struct trial *trial,
                        struct settings *settings)
{
    *settings = (struct settings){0};
    if (trial->sync)
        add(settings, "sync=%s", trial->sync);
    else
        add_schedule(check, trial, settings);
    if (trial->end != WEFT_NEVER)
        add(settings, "end_time=%" PRId64 "ticks", trial->end);
    if (trial->trace)
        add(settings, "trace=%s", trial->trace);
    add(settings, "discard_output=%s", trial->trace ? "model" : "true");
    if (weft_given(check->sim, "checkpoint.path"))
        add(settings, "checkpoint.path=");
}

/* By processor time, so that a busy machine checks as much as an idle one. */
static bool replayed_enough(const void *context, const weft_progress *progress)
{
    const struct check *check = context;
    bool has_events = progress->processed - progress->rolled_back >= (uint64_t)check->events;
    return clock() >= REPLAY_CLOCKS && progress->time > progress->start &&
           (has_events || !args_value(check->args, "--events"));
}

struct child_outcome trial_run(const struct check *check, const struct trial *trial)
{
    struct settings settings;
    settings_of(check, trial, &settings);
    bool first = !check->replay;
    char label[SETTING_BYTES];
    snprintf(label, sizeof label, "schedule %" PRId64 " of %" PRId64, check->passed + 1,
             check->schedules);
    const struct child_plan plan = {
        .settings = settings.list,
        .label = trial->sync ? trial->sync : label,
        .quiet = check->args->quiet,
        .no_warnings = !first,
        .expendable = true,
        .patience = check->patience,
        .enough = first && !check->whole ? replayed_enough : NULL,
        .context = check,
    };
    return child_run(check->sim, &plan);
}

void wait_for_new_second(const struct check *check)
{
    if (!json_text_is(check->replay, "sync.clock", "time"))
        return;
    for (time_t then = time(NULL); time(NULL) == then;)
        nanosleep(&(struct timespec){.tv_nsec = 10000000}, NULL);
}

static void put_word(FILE *line, const char *word)
{
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
                                "0123456789_-+=.,/:@%";
    bool quoted = !*word || word[strspn(word, plain)];
    fputs(quoted ? "'" : "", line);
    for (; *word; word++)
        if (*word == '\'')
            fputs("'\\''", line);
        else
            fputc(*word, line);
    fputs(quoted ? "'" : "", line);
}

static void put_setting(FILE *line, const char *setting)
{
    fputs(" --set ", line);
    put_word(line, setting);
}

static bool is_overridden(const struct settings *settings, const char *setting)
{
    for (size_t i = 0; i < settings->count; i++)
        if (strncmp(settings->list[i], setting, strcspn(setting, "=") + 1) == 0)
            return true;
    return false;
}

char *trial_command(const struct check *check, const struct trial *trial)
{
    struct settings settings;
    settings_of(check, trial, &settings);
    char *text = NULL;
    size_t size = 0;
    FILE *line = open_memstream(&text, &size);
    if (!line)
        return NULL;
    /* Libtool's wrapper starts the program in a build tree under another name. */
    const char *program = program_invocation_name;
    const char *hidden = strstr(program, "/.libs/");
    char wrapper[4096];
    snprintf(wrapper, sizeof wrapper, "%.*s/weft", hidden ? (int)(hidden - program) : 0, program);
    put_word(line, hidden ? wrapper : program);
    fputs(" run", line);
    const char *file = args_operand(check->args, 0);
    if (file) {
        fputs(file[0] == '-' && file[1] ? " ./" : " ", line);
        put_word(line, file);
    }
    const char *setting = NULL;
    for (int i = 0; (setting = args_nth(check->args, "--set", i)); i++)
        if (!is_overridden(&settings, setting))
            put_setting(line, setting);
    for (size_t i = 0; i < settings.count; i++)
        put_setting(line, settings.list[i]);
    fclose(line);
    return text;
}
