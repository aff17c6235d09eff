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
    struct child_plan plan;
    struct shared *shared;
    pid_t id;
    int problem; /* the errno for which it could not start, or 0 */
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
    if (child->plan.enough && child->plan.enough(child->plan.context, progress))
        weft_interrupt(child->sim);
    else /* Relaxed: it carries no data. */
        atomic_fetch_add_explicit(&child->shared->beats, 1, memory_order_relaxed);
}

static json_t *settings_of(weft_sim *sim)
{
    const weft_value *config = weft_settings(sim);
    return config ? json_pack("{s:o}", "config", value_to_json(config))
                  : error_to_json("run", weft_error(sim));
}

static _Noreturn void be_child(struct child *child)
{
    const struct child_plan *plan = &child->plan;
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    close(child->pipe[0]);
    dup2(open("/dev/null", O_WRONLY | O_CLOEXEC), STDOUT_FILENO);
    crash_divert(child->shared->place);
    for (const char *const *setting = plan->settings; setting && *setting; setting++)
        if (!session_set(child->sim, *setting))
            _exit(WEFT_FAILED);
    const struct audience audience = {!plan->quiet && !plan->no_line,
                                      !plan->quiet && !plan->no_warnings, plan->label, beat, child};
    if (!plan->only_settings)
        child->shared->status = session_run(child->sim, &audience);
    json_t *result = plan->only_settings ? settings_of(child->sim) : session_result(child->sim);
    char *text = json_dumps(result, JSON_COMPACT);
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
    if (!child->plan.patience || child->silent_ticks < child->plan.patience * TICKS_PER_SECOND)
        return;
    if (!child->hung)
        kill(child->id, SIGABRT);
    else if (child->silent_ticks > (child->plan.patience + 2) * TICKS_PER_SECOND)
        kill(child->id, SIGKILL);
    child->hung = true;
}

size_t child_first_done(struct child *const *children, size_t count)
{
    struct pollfd pipes[MOST_CHILDREN];
    for (;;) {
        for (size_t i = 0; i < count; i++) {
            struct child *child = children[i];
            if (child->problem)
                return i;
            if (stop_signal() && !child->told_to_stop)
                child->told_to_stop =
                    kill(child->id, child->plan.expendable ? SIGKILL : stop_signal()) == 0;
            pipes[i] = (struct pollfd){.fd = child->pipe[0], .events = POLLIN};
        }
        int ready = poll(pipes, count, 1000 / TICKS_PER_SECOND);
        for (size_t i = 0; ready >= 0 && i < count; i++) {
            if (pipes[i].revents)
                return i;
            if (!ready)
                check_pulse(children[i]);
        }
    }
}

static size_t read_result(void *buffer, size_t size, void *context)
{
    struct child *child = context;
    child_first_done(&child, 1);
    return (size_t)read(child->pipe[0], buffer, size);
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
        return failure(CHILD_HUNG, "the run hung for %lld s%s%s", (long long)child->plan.patience,
                       in, place);
    if (WIFSIGNALED(status))
        return failure(CHILD_CRASHED, "the run crashed (%s)%s%s", strsignal(WTERMSIG(status)), in,
                       place);
    return failure(CHILD_CRASHED, "the run's process exited with status %d and no result%s%s",
                   WEXITSTATUS(status), in, place);
}

struct child *child_start(weft_sim *sim, const struct child_plan *plan)
{
    signals_catch();
    struct child *child = malloc(sizeof *child);
    struct shared *shared =
        mmap(NULL, sizeof *shared, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (!child || shared == MAP_FAILED) {
        fputs("weft: out of memory\n", stderr);
        exit(EXIT_FAILURE);
    }
    *child = (struct child){.sim = sim, .plan = *plan, .shared = shared, .pipe = {-1, -1}};
    /* A plugin that calls exit would write the buffers once more. */
    fflush(NULL);
    child->id = pipe2(child->pipe, O_CLOEXEC) == 0 ? fork() : -1;
    if (child->id == 0)
        be_child(child);
    child->problem = child->id < 0 ? errno : 0;
    close(child->pipe[1]);
    return child;
}

struct child_outcome child_finish(struct child *child)
{
    struct child_outcome outcome =
        child->problem ? failure(CHILD_RETURNED, "cannot start a process for the run: %s",
                                 strerror(child->problem))
                       : await(child);
    close(child->pipe[0]);
    munmap(child->shared, sizeof *child->shared);
    free(child);
    return outcome;
}

struct child_outcome child_run(weft_sim *sim, const struct child_plan *plan)
{
    return child_finish(child_start(sim, plan));
}
