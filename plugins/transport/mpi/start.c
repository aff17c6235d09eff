#include "start.h"

#include <dlfcn.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

/* Plugins are loaded with RTLD_LOCAL, and an MPI library's own components may need its
 * symbols to be global. */
static void share_mpi_symbols(void)
{
    Dl_info library;
    void *symbol = dlsym(RTLD_DEFAULT, "MPI_Init_thread");
    if (symbol && dladdr(symbol, &library))
        dlopen(library.dli_fname, RTLD_NOW | RTLD_NOLOAD | RTLD_GLOBAL);
}

bool start_mpi(weft_setup *setup, bool *started)
{
    int initialized = 0;
    int finalized = 0;
    MPI_Initialized(&initialized);
    MPI_Finalized(&finalized);
    if (finalized)
        return weft_refuse(setup, "this process has already finalized MPI");
    int level = MPI_THREAD_SINGLE;
    if (!initialized) {
        share_mpi_symbols();
        MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &level);
    }
    *started = !initialized;
    int is_main = 0;
    MPI_Query_thread(&level);
    MPI_Is_thread_main(&is_main);
    if (level >= (is_main ? MPI_THREAD_FUNNELED : MPI_THREAD_SERIALIZED))
        return true;
    return weft_refuse(setup, "a run %s the thread that started MPI needs MPI_THREAD_%s",
                       is_main ? "on" : "off", is_main ? "FUNNELED" : "SERIALIZED");
}

/* A launcher kills the others once one process exits with an error, so none exits until
 * the first has printed. */
static void finalize(void)
{
    int finalized = 0;
    MPI_Finalized(&finalized);
    if (finalized)
        return;
    fflush(NULL);
    MPI_Barrier(MPI_COMM_WORLD);
    MPI_Finalize();
}

void finalize_mpi_at_exit(void)
{
    atexit(finalize);
}
