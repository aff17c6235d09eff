/* The library's only uses of setjmp and longjmp. */
#include "base/abort.h"

bool abort_catch(struct abort_context *context, void (*work)(void *argument), void *argument)
{
    jmp_buf here;
    jmp_buf *outer = context->target;
    context->target = &here;
    if (setjmp(here) == 0)
        work(argument);
    context->target = outer;
    return !has_failed(context);
}

void abort_now(struct abort_context *context)
{
    longjmp(*context->target, 1);
}

void abort_run(struct abort_context *context, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    error_set(&context->error, WEFT_FAILED, NULL, format, args);
    va_end(args);
    abort_now(context);
}

void refuse_run(struct abort_context *context, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    error_set(&context->error, WEFT_BAD_INPUT, NULL, format, args);
    va_end(args);
    abort_now(context);
}
