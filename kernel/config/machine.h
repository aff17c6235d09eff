/* What this process may use. `root` stands before /proc and /sys: "" but in tests. */
#ifndef KERNEL_CONFIG_MACHINE_H
#define KERNEL_CONFIG_MACHINE_H

#include <stdint.h>

/* The affinity mask, capped by the cgroup's quota. */
uint32_t machine_cpus(const char *root);

/* The least of the RAM, the cgroup's limit and the limit on address space. */
int64_t machine_memory(const char *root);

#endif
