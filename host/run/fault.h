/* Tells where a thread was when it crashed. */
#ifndef HOST_RUN_FAULT_H
#define HOST_RUN_FAULT_H

#include "host/run/run.h"

/* As weft_describe_fault. */
bool describe_fault(const struct run_hooks *hooks, char *text, size_t size);

#endif
