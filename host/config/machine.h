/* What this process may use. `root` stands before /proc and /sys: "" but in tests. */
#ifndef HOST_CONFIG_MACHINE_H
#define HOST_CONFIG_MACHINE_H

#include <stdbool.h>
#include <stdint.h>

/* The affinity mask, capped by the cgroup's quota. */
uint32_t machine_cpus(const char *root);

/* The least of the RAM, the cgroup's limit and the limit on address space. */
int64_t machine_memory(const char *root);

/* The most bytes that this process has had resident. */
int64_t machine_peak_memory(void);

/* The nanoseconds for which a thread of this process has waited for a CPU; 0 if not known. */
int64_t machine_cpu_wait(int thread);

/* Whether an MPI launcher started this process, and how many it says that it started in
 * all and on this machine: 1 where it does not say. */
bool machine_launched(void);
uint32_t machine_launched_processes(void);
uint32_t machine_local_processes(void);

#endif
