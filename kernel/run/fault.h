/* Tells where a thread was when it crashed. */
#ifndef KERNEL_RUN_FAULT_H
#define KERNEL_RUN_FAULT_H

#include "kernel/run/run.h"

/* As weft_describe_fault. */
bool describe_fault(const struct run_hooks *hooks, char *text, size_t size);

#endif
