/* Fills in errors, and passes warnings on. */
#include "base/error.h"

#include <stdio.h>

bool error_set(struct error *error, weft_status status, const char *prefix, const char *format,
               va_list args)
{
    if (error->status != WEFT_OK)
        return false;
    error->status = status;
    int used = prefix ? snprintf(error->message, sizeof error->message, "%.200s: ", prefix) : 0;
    vsnprintf(error->message + used, sizeof error->message - (size_t)used, format, args);
    return false;
}

bool bad_input(struct error *error, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    error_set(error, WEFT_BAD_INPUT, NULL, format, args);
    va_end(args);
    return false;
}

bool run_failed(struct error *error, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    error_set(error, WEFT_FAILED, NULL, format, args);
    va_end(args);
    return false;
}

bool interrupted(struct error *error, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    error_set(error, WEFT_INTERRUPTED, NULL, format, args);
    va_end(args);
    return false;
}

bool out_of_memory(struct error *error)
{
    return run_failed(error, "out of memory: an allocation failed");
}

void warning(const struct warnings *warnings, const char *format, ...)
{
    if (!warnings->hear)
        return;
    char message[2048];
    va_list args;
    va_start(args, format);
    vsnprintf(message, sizeof message, format, args);
    va_end(args);
    warnings->hear(warnings->context, message);
}
