/* SIGINT and SIGTERM: the first asks to stop, and a second ends the process. */
#ifndef CLI_COMMON_SIGNALS_H
#define CLI_COMMON_SIGNALS_H

#include <weft/weft.h>

void signals_catch(void);
/* The simulation that a signal interrupts, even one that has come already. NULL for none. */
void signals_interrupt(weft_sim *sim);
/* The signal that asked to stop, or 0. */
int stop_signal(void);

/* The exit status for a run's. */
int exit_status(weft_status status);

#endif
