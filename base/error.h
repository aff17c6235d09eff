/* The library's one way to report errors: a function fills in a `struct error` and
 * gives false. The first error stays. */
#ifndef BASE_ERROR_H
#define BASE_ERROR_H

#include <weft/weft.h>

struct error {
    weft_status status;
    char message[2048];
};

/* Each gives false, for `return bad_input(...)`. */
WEFT_PRINTF(2, 3) bool bad_input(struct error *error, const char *format, ...);
WEFT_PRINTF(2, 3) bool run_failed(struct error *error, const char *format, ...);
/* A wait was cut short before the run began. */
WEFT_PRINTF(2, 3) bool interrupted(struct error *error, const char *format, ...);
bool out_of_memory(struct error *error);
/* The message follows "prefix: ", if there is a prefix. */
WEFT_PRINTF(4, 0)
bool error_set(struct error *error, weft_status status, const char *prefix, const char *format,
               va_list args);

/* Where warnings go; `hear` may be NULL. */
struct warnings {
    void (*hear)(void *context, const char *message);
    void *context;
};

WEFT_PRINTF(2, 3) void warning(const struct warnings *warnings, const char *format, ...);

#endif
