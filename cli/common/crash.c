#include "cli/common/crash.h"

#include <signal.h>
#include <stdatomic.h>
#include <string.h>
#include <unistd.h>

static const struct {
    int number;
    const char *name;
} fatal[] = {
    {SIGSEGV, "SIGSEGV, a bad address or a stack overflow"},
    {SIGBUS, "SIGBUS, a bad address"},
    {SIGFPE, "SIGFPE, an arithmetic error"},
    {SIGILL, "SIGILL, an illegal instruction"},
    {SIGTRAP, "SIGTRAP, a trap"},
    {SIGABRT, "SIGABRT, an abort or a failed assertion"},
};
enum { FATAL_COUNT = sizeof fatal / sizeof *fatal, STACK_BYTES = 64 << 10 };

/* A signal handler has no other way to its data. All but `sim` is set before a run starts
 * its threads. */
static struct {
    _Atomic(const weft_sim *) sim;
    bool installed;
    char *diverted;
    struct sigaction before[FATAL_COUNT];
    char stack[STACK_BYTES];
} crash; // NOLINT(cppcoreguidelines-avoid-non-const-global-variables)

static void report(const char *name)
{
    const weft_sim *sim = atomic_load(&crash.sim);
    char place[CRASH_TEXT_BYTES];
    if (!sim || !weft_describe_fault(sim, place, sizeof place))
        stpcpy(place, "no plugin's callback");
    if (crash.diverted) {
        stpcpy(crash.diverted, place);
        return;
    }
    char line[2 * CRASH_TEXT_BYTES];
    char *end = stpcpy(line, isatty(STDERR_FILENO) ? "\r\033[Kweft: crash (" : "weft: crash (");
    end = stpcpy(stpcpy(stpcpy(stpcpy(end, name), ") in "), place), "\n");
    if (strstr(place, ", speculative"))
        end = stpcpy(end, "weft: a speculative event may see what never commits: check it, and "
                          "call weft_fail\n");
    if (write(STDERR_FILENO, line, (size_t)(end - line)) < 0)
        return;
}

/* The signal is blocked until this returns, so a core dump or a sanitizer shows the place
 * of the fault. */
static void on_fatal(int number)
{
    for (size_t i = 0; i < FATAL_COUNT; i++)
        if (fatal[i].number == number) {
            report(fatal[i].name);
            sigaction(number, &crash.before[i], NULL);
        }
    raise(number);
}

void crash_watch(const weft_sim *sim)
{
    atomic_store(&crash.sim, sim);
    if (crash.installed)
        return;
    crash.installed = true;
    /* The library gives its own threads such a stack. */
    stack_t stack;
    if (sigaltstack(NULL, &stack) == 0 && (stack.ss_flags & SS_DISABLE))
        sigaltstack(&(stack_t){.ss_sp = crash.stack, .ss_size = sizeof crash.stack}, NULL);
    const struct sigaction action = {.sa_handler = on_fatal, .sa_flags = SA_ONSTACK};
    for (size_t i = 0; i < FATAL_COUNT; i++)
        sigaction(fatal[i].number, &action, &crash.before[i]);
}

void crash_divert(char *text)
{
    crash.diverted = text;
}
