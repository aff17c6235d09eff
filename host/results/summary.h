/* The model's part of the result, and the digest. */
#ifndef KERNEL_LEDGER_SUMMARY_H
#define KERNEL_LEDGER_SUMMARY_H

#include "kernel/engine.h"

/* Fills the object `model` from the finished ledger, and gives the run's digest. */
uint64_t summarize_model(struct engine *engine, weft_value *model);

#endif
