#include "cli/common/session.h"

#include "cli/common/crash.h"
#include "cli/common/json.h"
#include "cli/common/profile.h"
#include "cli/common/progress.h"
#include "cli/common/signals.h"

#include <stdlib.h>
#include <string.h>

bool session_set(weft_sim *sim, const char *assignment)
{
    const char *value = strchr(assignment, '=') + 1;
    size_t length = (size_t)(value - 1 - assignment);
    while (length && assignment[length - 1] == ' ')
        length--;
    /* In "KEY = VALUE", the blanks belong to neither. */
    value += assignment[length] == ' ' ? strspn(value, " ") : 0;
    char *key = strndup(assignment, length);
    if (!key)
        return false;
    weft_set(sim, key, value);
    free(key);
    return true;
}

weft_sim *session_new(const struct args *args, const char *file)
{
    weft_sim *sim = weft_new();
    bool made = sim != NULL;
    if (made && file)
        weft_load(sim, strcmp(file, "-") == 0 ? "/dev/stdin" : file);
    for (int i = 0; made && i < args->count; i++)
        if (is_flag(&args->given[i], "--set"))
            made = session_set(sim, args->given[i].value);
    if (!made)
        exit(fail(args, WEFT_FAILED, "out of memory"));
    return sim;
}

static void print_warning(void *progress, const char *message)
{
    progress_clear(progress);
    fprintf(stderr, "weft: warning: %s\n", message);
}

struct stage {
    const struct audience *audience;
    struct progress *line; /* NULL if none is wanted */
};

static void tell_audience(void *context, const weft_progress *now)
{
    const struct stage *stage = context;
    if (stage->line)
        progress_show(stage->line, now);
    if (stage->audience->hear)
        stage->audience->hear(stage->audience->context, now);
}

weft_status session_run(weft_sim *sim, const struct audience *audience)
{
    struct progress progress = {.label = audience->label};
    struct stage stage = {audience, audience->line && progress_wanted() ? &progress : NULL};
    if (audience->warnings)
        weft_on_warning(sim, print_warning, &progress);
    if (stage.line || audience->hear)
        weft_on_progress(sim, tell_audience, &stage);

    signals_catch();
    crash_watch(sim);
    signals_interrupt(sim);
    weft_status status = weft_run(sim);
    signals_interrupt(NULL);
    crash_watch(NULL);
    progress_clear(&progress);
    return status;
}

json_t *session_result(const weft_sim *sim)
{
    return with_profile(document_to_json("run", value_to_json(weft_result(sim))));
}
