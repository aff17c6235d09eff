#include "cli/session.h"

#include "cli/crash.h"
#include "cli/json.h"
#include "cli/profile.h"
#include "cli/progress.h"
#include "cli/summary.h"

#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/* timeout(1) and MPI launchers may pass one request on twice. */
enum { ECHO_MILLISECONDS = 100 };

/* A signal handler has no other way to its data. All accesses are sequentially consistent,
 * so either the handler sees the simulation, or session_run sees the signal. */
static struct {
    _Atomic(weft_sim *) sim;
    atomic_int number;
    atomic_llong first_heard;
} signals; // NOLINT(cppcoreguidelines-avoid-non-const-global-variables)

static void on_signal(int number)
{
    struct timespec clock;
    clock_gettime(CLOCK_MONOTONIC, &clock);
    long long now = clock.tv_sec * 1000LL + clock.tv_nsec / 1000000 + 1;
    long long first = 0;
    if (atomic_compare_exchange_strong(&signals.first_heard, &first, now)) {
        atomic_store(&signals.number, number);
        weft_sim *sim = atomic_load(&signals.sim);
        if (sim)
            weft_interrupt(sim);
    } else if (now - first > ECHO_MILLISECONDS) {
        _Exit(128 + number);
    }
}

int session_signal(void)
{
    return atomic_load(&signals.number);
}

int exit_status(weft_status status)
{
    if (status != WEFT_INTERRUPTED)
        return (int)status;
    /* Without a signal, it was another process of the job that got one. */
    return 128 + (session_signal() ? session_signal() : SIGINT);
}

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
    for (int i = 0; made && args_nth(args, "--set", i); i++)
        made = session_set(sim, args_nth(args, "--set", i));
    if (!made)
        exit(fail(args, WEFT_FAILED, "out of memory"));
    return sim;
}

static void print_warning(void *progress, const char *message)
{
    progress_clear(progress);
    fprintf(stderr, "weft: warning: %s\n", message);
}

void session_catch_signals(void)
{
    const struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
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

weft_status session_run(const struct args *args, weft_sim *sim, const char *label)
{
    return session_run_for(
        sim, &(struct audience){.line = !args->quiet, .warnings = !args->quiet, .label = label});
}

weft_status session_run_for(weft_sim *sim, const struct audience *audience)
{
    struct progress progress = {.label = audience->label};
    struct stage stage = {audience, audience->line && progress_wanted() ? &progress : NULL};
    if (audience->warnings)
        weft_on_warning(sim, print_warning, &progress);
    if (stage.line || audience->hear)
        weft_on_progress(sim, tell_audience, &stage);

    session_catch_signals();
    crash_watch(sim);
    atomic_store(&signals.sim, sim);
    if (session_signal())
        weft_interrupt(sim);
    weft_status status = weft_run(sim);
    atomic_store(&signals.sim, NULL);
    crash_watch(NULL);
    progress_clear(&progress);
    return status;
}

int session_finish(const struct args *args, weft_sim *sim)
{
    weft_status status = session_run(args, sim, NULL);
    bool failed = status == WEFT_FAILED || status == WEFT_BAD_INPUT;
    /* Of several processes, the first speaks for all. */
    bool speaks = !weft_value_find(weft_result(sim), "rank");
    if (speaks && failed)
        fprintf(stderr, "weft: %s\n", weft_error(sim));
    if (speaks && args->json)
        print_json(with_profile(value_to_json(weft_result(sim))));
    else if (speaks && !args->quiet && !failed)
        print_summary(weft_result(sim));
    weft_free(sim);
    return exit_status(status);
}
