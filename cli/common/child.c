#include "cli/common/child.h"

#include "cli/common/crash.h"
#include "cli/common/json.h"
#include "cli/common/signals.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { TICKS_PER_SECOND = 10 };

/* In memory that both processes share. The parent reads all but `beats` once the child is gone. */
struct shared {
    atomic_uint beats;
    weft_status status;
    char place[CRASH_TEXT_BYTES];
};

struct child {
    weft_sim *sim;
    const struct child_plan *plan;
    struct shared *shared;
    pid_t id;
    int pipe[2]; /* for the result */
    unsigned beats;
    int64_t silent_ticks;
    bool told_to_stop;
    bool hung;
};

/* ---- In the child ---- */

static void beat(void *context, const weft_progress *progress)
{
    const struct child *child = context;
    if (child->plan->enough && child->plan->enough(child->plan->context, progress))
        weft_interrupt(child->sim);
    else /* Relaxed: it carries no data. */
        atomic_fetch_add_explicit(&child->shared->beats, 1, memory_order_relaxed);
}

static _Noreturn void be_child(struct child *child)
{
    const struct child_plan *plan = child->plan;
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    close(child->pipe[0]);
    dup2(open("/dev/null", O_WRONLY | O_CLOEXEC), STDOUT_FILENO);
    crash_divert(child->shared->place);
    for (const char *const *setting = plan->settings; setting && *setting; setting++)
        if (!session_set(child->sim, *setting))
            _exit(WEFT_FAILED);
    const struct audience audience = {!plan->quiet, !plan->quiet && !plan->no_warnings, plan->label,
                                      beat, child};
    child->shared->status = session_run(child->sim, &audience);
    char *text = json_dumps(session_result(child->sim), JSON_COMPACT);
    _exit(!text || dprintf(child->pipe[1], "%s", text) < 0);
}

/* ---- In the parent ---- */

/* Counting ticks leaves out the time for which the whole job was suspended. SIGABRT makes a
 * hung child say where it is. */
static void check_pulse(struct child *child)
{
    unsigned beats = atomic_load_explicit(&child->shared->beats, memory_order_relaxed);
    child->silent_ticks = beats == child->beats || child->hung ? child->silent_ticks + 1 : 0;
    child->beats = beats;
    if (!child->plan->patience || child->silent_ticks < child->plan->patience * TICKS_PER_SECOND)
        return;
    if (!child->hung)
        kill(child->id, SIGABRT);
    else if (child->silent_ticks > (child->plan->patience + 2) * TICKS_PER_SECOND)
        kill(child->id, SIGKILL);
    child->hung = true;
}

static size_t read_result(void *buffer, size_t size, void *context)
{
    struct child *child = context;
    for (;;) {
        if (stop_signal() && !child->told_to_stop)
            child->told_to_stop =
                kill(child->id, child->plan->expendable ? SIGKILL : stop_signal()) == 0;
        struct pollfd pipe = {.fd = child->pipe[0], .events = POLLIN};
        int ready = poll(&pipe, 1, 1000 / TICKS_PER_SECOND);
        if (ready > 0)
            return (size_t)read(pipe.fd, buffer, size);
        if (ready == 0)
            check_pulse(child);
    }
}

WEFT_PRINTF(2, 3) static struct child_outcome failure(enum child_fate fate, const char *format, ...)
{
    char message[2 * CRASH_TEXT_BYTES];
    va_list values;
    va_start(values, format);
    vsnprintf(message, sizeof message, format, values);
    va_end(values);
    return (struct child_outcome){fate, WEFT_FAILED, error_to_json("run", message)};
}

static struct child_outcome await(struct child *child)
{
    json_t *result = json_load_callback(read_result, child, 0, NULL);
    int status = 0;
    while (waitpid(child->id, &status, 0) < 0 && errno == EINTR)
        continue;
    if (result)
        return (struct child_outcome){CHILD_RETURNED, child->shared->status, result};
    const char *place = child->shared->place;
    const char *in = *place ? " in " : "";
    if (stop_signal())
        return (struct child_outcome){CHILD_RETURNED, WEFT_INTERRUPTED,
                                      json_pack("{s:s}", "status", "interrupted")};
    if (child->hung)
        return failure(CHILD_HUNG, "the run hung for %lld s%s%s", (long long)child->plan->patience,
                       in, place);
    if (WIFSIGNALED(status))
        return failure(CHILD_CRASHED, "the run crashed (%s)%s%s", strsignal(WTERMSIG(status)), in,
                       place);
    return failure(CHILD_CRASHED, "the run's process exited with status %d and no result%s%s",
                   WEXITSTATUS(status), in, place);
}

static struct child_outcome cannot_start(void)
{
    return failure(CHILD_RETURNED, "cannot start a process for the run: %s", strerror(errno));
}

static struct child_outcome start(struct child *child)
{
    if (pipe2(child->pipe, O_CLOEXEC) != 0)
        return cannot_start();
    /* A plugin that calls exit would write the buffers once more. */
    fflush(NULL);
    child->id = fork();
    if (child->id == 0)
        be_child(child);
    close(child->pipe[1]);
    struct child_outcome outcome = child->id < 0 ? cannot_start() : await(child);
    close(child->pipe[0]);
    return outcome;
}

struct child_outcome child_run(weft_sim *sim, const struct child_plan *plan)
{
    signals_catch();
    struct shared *shared =
        mmap(NULL, sizeof *shared, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (shared == MAP_FAILED)
        return cannot_start();
    struct child_outcome outcome =
        start(&(struct child){.sim = sim, .plan = plan, .shared = shared});
    munmap(shared, sizeof *shared);
    return outcome;
}
