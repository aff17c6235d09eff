/* Says where a simulation was when the process crashed. */
#ifndef CLI_COMMON_CRASH_H
#define CLI_COMMON_CRASH_H

#include <weft/weft.h>

enum { CRASH_TEXT_BYTES = 512 };

/* From now on a fatal signal is reported on stderr, with the plugin, LP and event of this
 * simulation that it struck in, and then ends the process. NULL is for no simulation. */
void crash_watch(const weft_sim *sim);

/* The place goes into `text`, of CRASH_TEXT_BYTES, and nothing to stderr. */
void crash_divert(char *text);

#endif
