/* Reads the limits of this process from the system, its cgroup and an MPI launcher. */
#include "host/config/machine.h"

#include <limits.h>
#include <math.h>
#include <sched.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

typedef double read_limit(const char *folder);

/* The first or second number in a file; infinity for "max", -1 or no such file. */
static double number_in(const char *folder, const char *name, bool second)
{
    char path[PATH_MAX + 32];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "re");
    if (!file)
        return INFINITY;
    char line[64];
    double number =
        fgets(line, sizeof line, file) ? strtod(second ? strchrnul(line, ' ') : line, NULL) : 0;
    fclose(file);
    return number > 0 ? number : INFINITY;
}

static double cpu_limit(const char *folder)
{
    /* Infinity over infinity is NaN, which fmin passes over. */
    return fmin(number_in(folder, "cpu.max", false) / number_in(folder, "cpu.max", true),
                number_in(folder, "cpu.cfs_quota_us", false) /
                    number_in(folder, "cpu.cfs_period_us", false));
}

static double memory_limit(const char *folder)
{
    return fmin(number_in(folder, "memory.max", false),
                number_in(folder, "memory.limit_in_bytes", false));
}

/* A parent's limit binds too. In a container, only the top of the path may exist. */
static double least_upwards(const char *root, const char *controllers, char *group,
                            read_limit *read)
{
    double least = INFINITY;
    for (char *end = strchrnul(group, '\n'); end; end = strrchr(group, '/')) {
        *end = '\0';
        char folder[PATH_MAX];
        snprintf(folder, sizeof folder, "%s/sys/fs/cgroup/%s%s", root, controllers, group);
        least = fmin(least, read(folder));
    }
    return least;
}

/* Each line is "ID:CONTROLLERS:GROUP", with no controllers in version 2. */
static double cgroup_limit(const char *root, read_limit *read)
{
    char line[PATH_MAX];
    snprintf(line, sizeof line, "%s/proc/self/cgroup", root);
    FILE *file = fopen(line, "re");
    if (!file)
        return INFINITY;
    double least = INFINITY;
    while (fgets(line, sizeof line, file)) {
        char *group = line;
        strsep(&group, ":");
        const char *controllers = strsep(&group, ":");
        if (group)
            least = fmin(least, least_upwards(root, controllers, group, read));
    }
    fclose(file);
    return least;
}

uint32_t machine_cpus(const char *root)
{
    cpu_set_t masks[8]; /* one holds only 1,024 CPUs */
    long cpus = sched_getaffinity(0, sizeof masks, masks) == 0 ? CPU_COUNT_S(sizeof masks, masks)
                                                               : sysconf(_SC_NPROCESSORS_ONLN);
    return (uint32_t)fmax(1, fmin((double)cpus, ceil(cgroup_limit(root, cpu_limit))));
}

int64_t machine_memory(const char *root)
{
    double bytes = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    struct rlimit space;
    if (getrlimit(RLIMIT_AS, &space) == 0)
        bytes = fmin(bytes, (double)space.rlim_cur);
    return (int64_t)fmin(bytes, cgroup_limit(root, memory_limit));
}

/* getrusage would also count what the process held before it was exec'ed. */
int64_t machine_peak_memory(void)
{
    int64_t kib = 0;
    char line[256];
    FILE *status = fopen("/proc/self/status", "re");
    while (status && !kib && fgets(line, sizeof line, status))
        if (strncmp(line, "VmHWM:", 6) == 0)
            kib = strtoll(line + 6, NULL, 10);
    if (status)
        fclose(status);
    struct rusage usage;
    if (!kib && getrusage(RUSAGE_SELF, &usage) == 0)
        kib = usage.ru_maxrss;
    return kib * 1024;
}

int64_t machine_cpu_wait(int thread)
{
    char folder[64];
    snprintf(folder, sizeof folder, "/proc/self/task/%d", thread);
    double wait = number_in(folder, "schedstat", true);
    return isfinite(wait) ? (int64_t)wait : 0;
}

bool machine_launched(void)
{
    return getenv("OMPI_COMM_WORLD_SIZE") || getenv("PMI_SIZE") || getenv("PMIX_RANK");
}

static uint32_t count_in(const char *variable, const char *other)
{
    const char *text = getenv(getenv(variable) ? variable : other);
    long count = text && machine_launched() ? strtol(text, NULL, 10) : 1;
    return count > 1 && count < INT32_MAX ? (uint32_t)count : 1;
}

uint32_t machine_launched_processes(void)
{
    return count_in("OMPI_COMM_WORLD_SIZE",
                    getenv("PMI_SIZE") ? "PMI_SIZE" : "SLURM_STEP_NUM_TASKS");
}

uint32_t machine_local_processes(void)
{
    return count_in("OMPI_COMM_WORLD_LOCAL_SIZE", "MPI_LOCALNRANKS");
}
