#include "cli/common/signals.h"

#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <time.h>

/* timeout(1) and MPI launchers may pass one request on twice. */
enum { ECHO_MILLISECONDS = 100 };

/* A signal handler has no other way to its data. All accesses are sequentially consistent,
 * so either the handler sees the simulation, or signals_interrupt sees the signal. */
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

void signals_catch(void)
{
    const struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
}

void signals_interrupt(weft_sim *sim)
{
    atomic_store(&signals.sim, sim);
    if (sim && stop_signal())
        weft_interrupt(sim);
}

int stop_signal(void)
{
    return atomic_load(&signals.number);
}

int exit_status(weft_status status)
{
    if (status != WEFT_INTERRUPTED)
        return (int)status;
    /* Without a signal, it was another process of the job that got one. */
    return 128 + (stop_signal() ? stop_signal() : SIGINT);
}
