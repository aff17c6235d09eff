/* Starts MPI, unless the program that embeds Weft or an earlier run has. */
#ifndef MPI_START_H
#define MPI_START_H

#include <weft/plugin.h>

/* False after weft_refuse. *started says whether this call did it. */
bool start_mpi(weft_setup *setup, bool *started);

/* MPI starts only once in a process, so it must stay for later runs. Call this when the
 * run that started it is over: a process that exits in mid-run must not wait for others. */
void finalize_mpi_at_exit(void);

#endif
